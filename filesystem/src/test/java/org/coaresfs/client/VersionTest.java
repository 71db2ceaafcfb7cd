package org.coaresfs.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.fragmentation.merge.Edition;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.codec.Bytes;
import org.junit.jupiter.api.Test;

class VersionTest {
  private static final List<Extent> EXTENTS =
      List.of(
          new Extent.Hole(5),
          new Extent.Inline(Bytes.utf8("hi")),
          new Extent.Stored(new BlockId(0, 0, 0, 0), 100, 10, 20));
  private static final String STORED =
      "01" + "ff".repeat(8) + "03" + "0005" + "01026869" + "02" + "00".repeat(32) + "640a14";

  @Test
  void theStoredFormNeverChanges() throws IOException {
    byte[] stored = HexFormat.of().parseHex(STORED);

    assertThat(new Version(new Edition(-1, EXTENTS)).toBytes()).isEqualTo(stored);
    assertThat(Version.fromBytes(stored).edition()).isEqualTo(new Edition(-1, EXTENTS));
  }

  @Test
  void aNewerFormatIsRefused() {
    assertThatIOException()
        .isThrownBy(() -> Version.fromBytes(new byte[] {2}))
        .withMessageContaining("file version");
  }

  @Property
  void damagedBytesNeverEscapeAsAnotherException(
      @ForAll @IntRange(max = 51) int position, @ForAll byte value, @ForAll boolean cut) {
    byte[] bytes = HexFormat.of().parseHex(STORED);
    bytes[position] = value;

    Throwable thrown =
        catchThrowable(() -> Version.fromBytes(cut ? Arrays.copyOf(bytes, position) : bytes));

    if (cut || thrown != null) {
      assertThat(thrown).isInstanceOf(IOException.class);
    }
  }
}
