package org.coaresfs.cli.monitor.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.coaresfs.cli.certs.Authority;
import org.coaresfs.cli.harness.Result;
import org.coaresfs.cli.harness.Sandbox;
import org.coaresfs.protocol.security.Credentials;
import org.coaresfs.protocol.security.Role;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PageServerTest {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
  private static final Duration LONG = Duration.ofMinutes(1);

  @TempDir Path directory;
  private PageServer server;

  @AfterEach
  void stop() {
    server.close();
  }

  @Test
  void answersEveryRequestWithAStatus() throws IOException {
    start(Optional.empty(), LONG);
    assertThat(ask("GET /page?x=1 HTTP/1.1\r\n\r\n"))
        .startsWith("HTTP/1.1 200")
        .endsWith("hello\n");
    assertThat(ask("HEAD /page HTTP/1.0\r\n\r\n")).startsWith("HTTP/1.1 200").endsWith("\r\n\r\n");
    assertThat(ask("GET /<b> HTTP/1.1\r\n\r\n"))
        .startsWith("HTTP/1.1 404")
        .contains("try /page")
        .doesNotContain("<b>");
    assertThat(ask("DELETE /page HTTP/1.1\r\n\r\n")).startsWith("HTTP/1.1 405");
    assertThat(ask("POST /page HTTP/1.1\r\nContent-Length: 9999999\r\nConnection: close\r\n\r\n"))
        .startsWith("HTTP/1.1 413");
    assertThat(ask("nonsense\r\n\r\n")).startsWith("HTTP/1.1 400");
    assertThat(ask("GET /page HTTP/1.1\r\nX: " + "x".repeat(PageServer.MAX_HEADER_BYTES)))
        .startsWith("HTTP/1.1 400");
  }

  @Test
  void turnsAwayConnectionsBeyondItsLimitUntilOneEnds() throws IOException {
    start(Optional.empty(), LONG);
    List<Socket> idle = new ArrayList<>();
    try {
      for (int i = 0; i < PageServer.MAX_CONNECTIONS; i++) {
        idle.add(connect());
      }
      assertThat(ask("")).isEmpty();
      idle.get(0).close();
      await().ignoreExceptions().until(() -> ask("GET /page HTTP/1.1\r\n\r\n").endsWith("hello\n"));
    } finally {
      for (Socket socket : idle) {
        socket.close();
      }
    }
  }

  @Test
  void closesAConnectionThatNeverFinishesItsRequest() throws IOException {
    start(Optional.empty(), Duration.ofMillis(300));
    assertThat(ask("")).isEmpty();
  }

  @Test
  void withTlsItServesOnlyTheVolumesCertificatesAndCanBeVerified() throws IOException {
    Authority volume = Authority.create(directory.resolve("ca"), Clock.systemUTC());
    volume.issue(Role.NODE, "node", LONG.multipliedBy(60), directory.resolve("node"));
    volume.issue(Role.CLIENT, "own", LONG.multipliedBy(60), directory.resolve("own"));
    Authority.create(directory.resolve("other"), Clock.systemUTC())
        .issue(Role.CLIENT, "foreign", LONG.multipliedBy(60), directory.resolve("foreign"));
    start(Optional.of(Credentials.load(directory.resolve("node"), Role.NODE)), LONG);

    assertThat(curl(showing("own")).succeeded()).isEqualTo("hello");
    assertThat(List.of(curl(showing("foreign")), curl(List.of())))
        .allSatisfy(
            refused -> {
              assertThat(refused.exitCode()).isNotZero();
              assertThat(refused.out()).isEmpty();
            });
  }

  private List<String> showing(String holder) {
    Path own = directory.resolve(holder);
    return List.of("--cert", own + "/cert.pem", "--key", own + "/key.pem");
  }

  private Result curl(List<String> more) {
    String host = "coaresfs-node:" + server.port();
    List<String> words =
        new ArrayList<>(
            List.of(
                "curl",
                "-sS",
                "--noproxy",
                "*",
                "--cacert",
                directory + "/ca/ca.pem",
                "--resolve",
                host + ":" + LOOPBACK.getHostAddress(),
                "https://" + host + "/page"));
    words.addAll(more);
    try (Sandbox sandbox = new Sandbox()) {
      return sandbox.run(words);
    }
  }

  private void start(Optional<Credentials> tls, Duration life) throws IOException {
    server =
        new PageServer(
            new InetSocketAddress(LOOPBACK, 0),
            tls,
            life,
            Map.of("/page", () -> Page.plain(200, "hello")));
  }

  private Socket connect() throws IOException {
    Socket socket = new Socket(LOOPBACK, server.port());
    socket.setSoTimeout(30_000);
    return socket;
  }

  private String ask(String request) throws IOException {
    try (Socket socket = connect()) {
      socket.getOutputStream().write(request.getBytes(UTF_8));
      return new String(socket.getInputStream().readAllBytes(), UTF_8);
    }
  }
}
