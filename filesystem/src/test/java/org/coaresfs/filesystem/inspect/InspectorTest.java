package org.coaresfs.filesystem.inspect;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.coaresfs.coares.block.Copy;
import org.coaresfs.fragmentation.testing.Volume;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.BlockSizes;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.codec.Bytes;
import org.junit.jupiter.api.Test;

class InspectorTest {
  private final Volume volume;
  private final Volume.Host writer;
  private final Inspector inspector;
  private final byte[] content;

  /** So many blocks, on so many nodes, that even the most of one page do not fit an attribute. */
  InspectorTest() throws IOException {
    volume =
        new Volume(
            1,
            new BlockSizes(4 << 10, 8 << 10, 16 << 10),
            Scheme.erasureCoded(20, 4),
            Volume.MANUAL);
    writer = volume.host();
    inspector = new Inspector(volume.cluster.connect().coares(), volume.time);
    content = volume.noise(8 << 20);
    writer.write(0, content);
    writer.file().commit();
  }

  @Test
  void pagesCoverOneVersionWhileTheFileChanges() throws IOException {
    List<FileMap.Piece> pieces = new ArrayList<>();
    Optional<FileMap.Cursor> cursor = Optional.empty();
    int pages = 0;
    do {
      FileMap page = page(inspector, cursor);
      assertThat(page.version()).isEqualTo(1);
      pieces.addAll(page.pieces());
      cursor = page.next();
      pages++;
      writer.write(content.length - 10, volume.noise(100));
      writer.file().commit();
    } while (cursor.isPresent());

    assertThat(pages).isGreaterThan(2);
    int offset = 0;
    for (FileMap.Piece piece : pieces) {
      assertThat(piece.offset()).isEqualTo(offset);
      FileMap.Block block = piece.block().orElseThrow();
      assertThat(block.id()).isEqualTo(BlockId.of(Bytes.wrap(content, offset, block.bytes())));
      assertThat(block.copies()).hasSize(24).allMatch(copy -> copy.state() == Copy.State.HELD);
      offset += (int) piece.length();
    }
    assertThat(offset).isEqualTo(content.length);
    assertThat(page(inspector, Optional.empty()).version()).isEqualTo(1 + pages);
  }

  @Test
  void reportsWhatTheNodesHoldRatherThanWhatTheyShould() throws IOException {
    BlockId lost = page(inspector, Optional.empty()).pieces().get(1).block().orElseThrow().id();
    Set<BlockId> kept = volume.collect();
    kept.remove(lost);
    volume.cluster.retainOnly(kept);

    for (FileMap.Piece piece : page(inspector, Optional.empty()).pieces()) {
      FileMap.Block block = piece.block().orElseThrow();
      assertThat(block.copies())
          .extracting(Copy::state)
          .containsOnly(block.id().equals(lost) ? Copy.State.MISSING : Copy.State.HELD);
    }
  }

  @Test
  void neverJoinsPagesOfTwoVersionsOrFiles() throws IOException {
    Optional<FileMap.Cursor> second = page(inspector, Optional.empty()).next();
    writer.append("more");
    writer.file().commit();
    Inspector forgetful = new Inspector(volume.cluster.connect().coares(), volume.time);
    assertThatThrownBy(() -> page(forgetful, second)).hasMessageContaining("it changed");
    assertThatThrownBy(() -> inspector.page(Volume.INODE + 1, second))
        .hasMessageContaining("it was replaced");
  }

  private static FileMap page(Inspector inspector, Optional<FileMap.Cursor> cursor)
      throws IOException {
    Bytes value =
        MapAttribute.answer(inspector, Volume.INODE, Bytes.utf8(MapAttribute.name(cursor)));
    assertThat(value.length()).isLessThanOrEqualTo(MapAttribute.MAX_BYTES);
    return MapAttribute.decode(value);
  }
}
