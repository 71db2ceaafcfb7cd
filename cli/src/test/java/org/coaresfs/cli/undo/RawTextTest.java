package org.coaresfs.cli.undo;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.coaresfs.protocol.codec.Bytes;
import org.junit.jupiter.api.Test;

class RawTextTest {
  @Test
  void anyBytesSurviveAsAString() {
    Random random = new Random(1);
    for (int i = 0; i < 10_000; i++) {
      byte[] name = new byte[random.nextInt(12)];
      random.nextBytes(name);
      assertThat(RawText.encode(RawText.decode(Bytes.wrap(name))).toArray()).isEqualTo(name);
    }
  }

  @Test
  void textStaysTextAndTheRestIsEscaped() {
    String text = "é" + Character.toString(0x1f4a9);
    assertThat(RawText.encode(text)).isEqualTo(Bytes.utf8(text));
    assertThat(RawText.shown(Bytes.utf8(text))).isEqualTo(text);
    assertThat(RawText.shown(Bytes.wrap(new byte[] {'a', (byte) 0xe9, '\n'})))
        .isEqualTo("a\\xe9\\n");
  }
}
