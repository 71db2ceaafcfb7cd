package org.coaresfs.cli.monitor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.Optional;
import org.coaresfs.cli.certs.Authority;
import org.coaresfs.protocol.security.Credentials;
import org.coaresfs.protocol.security.Role;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EndpointTest {
  private final Endpoint everywhere = Endpoint.parse("0.0.0.0:9700");

  @Test
  void beyondLoopbackItNeedsTlsOrTheWordInsecure() {
    assertThatThrownBy(() -> everywhere.socket(Optional.empty(), false))
        .hasMessageContainingAll("0.0.0.0:9700", "TLS", "--insecure");
    assertThat(everywhere.socket(Optional.empty(), true).tls()).isEmpty();
  }

  @Test
  void aCertificateGuardsEveryAddressButLoopback(@TempDir Path directory) throws IOException {
    Authority.create(directory.resolve("ca"), Clock.systemUTC())
        .issue(Role.CLIENT, "c", Duration.ofDays(1), directory.resolve("c"));
    Optional<Credentials> tls = Optional.of(Credentials.load(directory.resolve("c"), Role.CLIENT));
    assertThat(everywhere.socket(tls, true).tls()).isEqualTo(tls);
    assertThat(Endpoint.parse("[::1]:9700").socket(tls, false).tls()).isEmpty();
  }

  @Test
  void thePortCannotBeLeftOut() {
    assertThatThrownBy(() -> Endpoint.parse("9700")).hasMessageContaining("write HOST:PORT");
    assertThatThrownBy(() -> Endpoint.parse("::1")).hasMessageContaining("write HOST:PORT");
  }
}
