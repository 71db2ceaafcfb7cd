package org.coaresfs.filesystem.saves;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.coaresfs.chunker.merge.Division;
import org.coaresfs.fragmentation.content.FileVersion;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.fragmentation.index.FileTimes;
import org.coaresfs.fragmentation.merge.Comparison;
import org.coaresfs.fragmentation.testing.Volume;
import org.coaresfs.protocol.codec.Bytes;
import org.junit.jupiter.api.Test;

class VersionsTest {
  private final List<Long> held = new ArrayList<>();
  private final Versions versions;

  VersionsTest() throws IOException {
    versions =
        new Versions(
            new Comparison(Volume.with(Volume.MANUAL).host().store(), new Division(64, 128, 256)));
  }

  @Test
  void onlyTextsThatAreBeingEditedAreKeptFromCollection() throws IOException {
    versions.add(new Small(1, "edited\n"));
    versions.add(new Small(2, "binary\0"));
    versions.add(new Small(3, "read by a process that has ended\n"));

    versions.pin(List.of(1L, 2L));
    versions.pin(List.of(1L, 2L));
    assertThat(held).containsExactly(1L);

    versions.pin(List.of(2L));
    assertThat(held).isEmpty();
  }

  @Test
  void aPinnedVersionOutlastsAFloodOfOthers() throws IOException {
    var edited = new Small(1, "edited\n");
    versions.pin(List.of(versions.add(edited)));

    for (int i = 0; i < 200_000; i++) {
      versions.add(new Small(2 + i / 4, "other\n"));
    }

    assertThat(versions.edition(1).extents()).isEqualTo(edited.extents());
  }

  private final class Small implements FileVersion {
    private final long id;
    private final Bytes bytes;

    Small(long id, String content) {
      this.id = id;
      this.bytes = Bytes.utf8(content);
    }

    @Override
    public long contentId() {
      return id;
    }

    @Override
    public long size() {
      return bytes.length();
    }

    @Override
    public FileTimes times() {
      return FileTimes.NONE;
    }

    @Override
    public List<Extent> extents() {
      return List.of(new Extent.Inline(bytes));
    }

    @Override
    public int read(long offset, ByteBuffer into) {
      throw new AssertionError("a base is read by its extents");
    }

    @Override
    public Hold hold() {
      held.add(id);
      return () -> held.remove(id);
    }
  }
}
