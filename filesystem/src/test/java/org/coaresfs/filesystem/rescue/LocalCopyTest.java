package org.coaresfs.filesystem.rescue;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.coaresfs.fragmentation.index.Entry;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.codec.Bytes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LocalCopyTest {
  @Test
  void bytesKeepTheirOffsetsAndWhatIsOnlyOnTheNodesIsListed(@TempDir Path parent)
      throws IOException {
    List<Entry> content =
        List.of(
            Extent.Stored.whole(BlockId.of(Bytes.utf8("old")), 3),
            new Extent.Inline(Bytes.utf8("new")),
            new Extent.Hole(2));
    Path copy = LocalCopy.write(parent, 7, "../a b", content);
    assertThat(copy).startsWith(parent).hasFileName("_._a_b").hasContent("\0\0\0new\0\0");
    assertThat(Path.of(copy + ".missing")).hasContent("0 3");
  }
}
