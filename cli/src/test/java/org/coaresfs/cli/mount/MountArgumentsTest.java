package org.coaresfs.cli.mount;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.coaresfs.cli.process.Failure;
import org.coaresfs.protocol.Address;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MountArgumentsTest {
  @Test
  void optionsGoToTheKernelToTheClientOrNowhere() {
    Choices choices =
        Choices.parse(
            List.of(
                "defaults",
                "_netdev",
                "x-systemd.automount",
                " ro",
                "timeout=5m",
                "cache_size=16M",
                "merge_saves",
                "allow_other"));
    assertThat(choices.kernel()).containsExactly("ro", "allow_other");
    assertThat(choices.mergeSaves()).isTrue();
    assertThat(choices.client().patience()).isEqualTo(Duration.ofMinutes(5));
    assertThat(choices.client().content().cacheBytes()).isEqualTo(16 << 20);
  }

  @Test
  void aSloppyMountPassesOverUnknownOptions() {
    assertThat(Choices.parse(List.of("intr", "ro", "sloppy")).kernel()).containsExactly("ro");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "alow_other",
        "ro=1",
        "timeout",
        "timeout=0",
        "timeout=soon",
        "cache_size=1P",
        "fsname=x"
      })
  void aBadOptionIsNamed(String word) {
    assertThatThrownBy(() -> Choices.parse(List.of("ro", word)))
        .isInstanceOf(Failure.class)
        .hasMessageContainingAll("'" + word + "'", "; ");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ' ',
      value = {
        "a:7000 a:7000 /",
        "a,b:/x a:7000,b:7000 /x",
        "a:7000,b:7010:/x/y,z a:7000,b:7010 /x/y,z",
        "[::1]:/ [::1]:7000 /",
        "[::1]:7000/x [::1]:7000 /x"
      })
  void aSourceMayNameADirectory(String text, String seeds, String directory) {
    List<Address> addresses = Stream.of(seeds.split(",")).map(Address::parse).toList();
    assertThat(Source.parse(text)).isEqualTo(new Source(addresses, directory, text));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "/mnt", "a:7000,", "a:b"})
  void aSourceNeedsWholeAddresses(String text) {
    assertThatThrownBy(() -> Source.parse(text)).hasMessageContaining("HOST:PORT");
  }
}
