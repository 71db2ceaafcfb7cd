package org.coaresfs.filesystem.update;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import org.coaresfs.protocol.codec.Bytes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConflictNameTest {
  private static final Instant TIME = Instant.parse("2026-03-04T05:06:07Z");

  @ParameterizedTest
  @CsvSource({
    "notes.txt, host,    1, notes.conflict-host-20260304T050607Z.txt",
    "a.tar.gz,  host,    2, a.tar.conflict-host-20260304T050607Z-2.gz",
    "Makefile,  a.b/c,   1, Makefile.conflict-a_b_c-20260304T050607Z",
    ".profile,  host,    1, .profile.conflict-host-20260304T050607Z",
  })
  void keepsTheExtension(String name, String host, int attempt, String expected) {
    assertThat(ConflictName.of(Bytes.utf8(name), host, TIME, attempt).toUtf8()).isEqualTo(expected);
  }

  @Test
  void shortensALongNameBetweenCharacters() {
    Bytes name = ConflictName.of(Bytes.utf8("€".repeat(83) + ".txt"), "host", TIME, 1);

    assertThat(name.length()).isBetween(253, 255);
    assertThat(name.toUtf8()).matches("€+\\.conflict-host-20260304T050607Z\\.txt");
  }

  @Test
  void keepsBytesThatAreNotText() {
    Bytes name = Bytes.wrap(new byte[] {(byte) 0xFF, (byte) 0x80, '\n'});

    assertThat(ConflictName.of(name, "host", TIME, 1).startsWith(name)).isTrue();
  }
}
