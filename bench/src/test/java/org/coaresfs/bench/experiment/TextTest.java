package org.coaresfs.bench.experiment;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.SplittableRandom;
import org.coaresfs.protocol.codec.Bytes;
import org.junit.jupiter.api.Test;

class TextTest {
  private final Bytes original = Text.random(4096, new SplittableRandom(1));
  private final Bytes edited =
      Text.insert(Text.insert(original, Text.lines(original), "last"), 0, "first");

  @Test
  void theAuditFindsInsertedLines() {
    assertThat(Text.audit(original, edited))
        .isEqualTo(new Text.Audit(List.of("first", "last"), true));
  }

  @Test
  void theAuditNoticesALostOrChangedByte() {
    byte[] changed = edited.toArray();
    changed[1000] ^= 1;

    assertThat(Text.audit(original, Bytes.wrap(changed)).intact()).isFalse();
    assertThat(Text.audit(original, original.slice(1, 4095)).intact()).isFalse();
  }
}
