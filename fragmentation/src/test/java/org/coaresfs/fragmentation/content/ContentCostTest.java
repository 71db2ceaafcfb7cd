package org.coaresfs.fragmentation.content;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.fragmentation.testing.Volume;
import org.coaresfs.protocol.message.Request;
import org.junit.jupiter.api.Test;

/** What ordinary work costs in requests and bytes, with the default block sizes. */
class ContentCostTest {
  private static final int MIB = 1 << 20;

  private final Volume volume = Volume.with(Volume.MANUAL);
  private final Volume.Host writer = volume.host();
  private final Volume.Host reader = volume.host();

  ContentCostTest() throws IOException {}

  @Test
  void aNewSmallFileIsOnePutWithNoClaim() throws IOException {
    try (FileContent file = writer.store().create(99)) {
      file.write(0, ByteBuffer.wrap(volume.noise(4096)));
      file.commit();
    }
    assertThat(writer.link().count(Request.PutStrict.class)).isEqualTo(3);
    assertThat(writer.link().count(Request.GetStrict.class)).isZero();
    assertThat(writer.link().sentBytes()).isZero();
    assertThat(reader.store().stat(List.of(99L, 100L), Duration.ZERO))
        .extracting(ContentStat::size)
        .containsExactly(4096L, 0L);
  }

  @Test
  void mostSyncedOverwritesOfAHugeFileAreOnePut() throws IOException {
    save(volume.noise(16 * MIB));
    for (long size = 16 * MIB; size < 8L << 30; size *= 2) {
      assertThat(writer.file().copyFrom(writer.file(), 0, size, size)).isPositive();
      writer.file().commit();
    }
    writer.link().resetCounts();
    Random random = new Random(3);
    int withBlocks = 0;
    for (int i = 0; i < 300; i++) {
      long before = writer.link().sentBytes();
      writer.write(4096L * random.nextInt(1 << 20), volume.noise(4096));
      writer.file().commit();
      withBlocks += writer.link().sentBytes() > before ? 1 : 0;
    }
    assertThat(writer.link().count(Request.PutStrict.class)).isEqualTo(3 * 300);
    assertThat(withBlocks).isLessThan(60);
    assertThat(writer.link().sentBytes() / 3 / 300).isLessThan(16 << 10);
  }

  @Test
  void syncedAppendsEndUpInTheBlocksOfOneLongWrite() throws IOException {
    byte[] log = volume.noise(2 * MIB);
    for (int at = 0; at < log.length; at += 4096) {
      writer.file().append(ByteBuffer.wrap(log, at, 4096));
      writer.file().commit();
    }
    try (Draft draft = reader.store().draft()) {
      draft.append(ByteBuffer.wrap(log));
      List<Extent> blocks = draft.version().extents();
      assertThat(blocks).hasSizeGreaterThan(3);
      assertThat(writer.file().committed().extents())
          .containsSequence(blocks.subList(0, blocks.size() - 1));
    }
    assertThat(reader.reopen()).isEqualTo(log);
  }

  @Test
  void savingAgainWithAnInsertionMovesOnlyTheChangedBlocks() throws IOException {
    byte[] first = volume.noise(24 * MIB);
    for (int at = 0; at < first.length; at += 3 * MIB) {
      writer.write(at, Arrays.copyOfRange(first, at, at + 3 * MIB));
      writer.file().commit();
    }
    assertThat(reader.reopen()).isEqualTo(first);
    ByteBuffer second = ByteBuffer.allocate(first.length + 100);
    second.put(first, 0, 10 * MIB).put(volume.noise(100)).put(first, 10 * MIB, 14 * MIB);
    writer.link().resetCounts();
    reader.link().resetCounts();

    save(second.array());

    assertThat(reader.reopen()).isEqualTo(second.array());
    assertThat(writer.link().sentBytes() / 3).isBetween(100L, 2L * MIB);
    assertThat(reader.link().fetchedBytes()).isBetween(100L, 2L * MIB);
  }

  @Test
  void scatteredWritesShareBlocks() throws IOException {
    for (int i = 0; i < 1000; i++) {
      writer.write(i * 40_960L, volume.noise(4096));
    }
    writer.file().commit();
    assertThat(writer.link().count(Request.PutFragment.class) / 3).isLessThan(40);
    assertThat(reader.stat().allocatedBytes()).isEqualTo(1000 * 4096);
  }

  @Test
  void randomReadsFetchRangesAndSequentialOnesRunAhead() throws IOException {
    byte[] data = volume.noise(16 * MIB);
    save(data);
    for (int page = 4000; page > 0; page -= 200) {
      assertThat(reader.read(4096L * page, 4096))
          .isEqualTo(Arrays.copyOfRange(data, 4096 * page, 4096 * (page + 1)));
    }
    assertThat(reader.link().fetchedBytes()).isLessThan(20 * 4096 + 8192);

    for (int at = 0; at < 2 * MIB; at += 128 << 10) {
      reader.read(at, 128 << 10);
    }
    volume.time.advance(Duration.ofMillis(1));
    assertThat(reader.link().fetchedBytes()).isBetween(6L * MIB, 13L * MIB);
  }

  @Test
  void aCopyMovesNoData() throws IOException {
    byte[] data = volume.noise(8 * MIB);
    save(data);
    reader.link().resetCounts();
    ByteBuffer copied = ByteBuffer.allocate(data.length);
    try (FileContent copy = reader.store().create(8)) {
      assertThat(copy.copyFrom(reader.file(), 0, 0, Long.MAX_VALUE)).isEqualTo(data.length);
      copy.commit();
      assertThat(reader.link().sentBytes() + reader.link().fetchedBytes()).isZero();
      copy.read(0, copied);
    }
    assertThat(copied.array()).isEqualTo(data);
  }

  @Test
  void aFileOfSeveralPebibytesCostsWhatItHolds() throws IOException {
    writer.file().truncate(4L << 50);
    writer.append("end");
    writer.file().commit();
    assertThat(reader.stat().size()).isEqualTo((4L << 50) + 3);
    assertThat(reader.stat().allocatedBytes()).isEqualTo(3);
    assertThat(reader.file().seekData(5)).hasValue(4L << 50);
    assertThatThrownBy(() -> writer.write(FileContent.MAX_BYTES, new byte[1]))
        .isInstanceOfSatisfying(
            ContentException.class,
            e -> assertThat(e.reason()).isEqualTo(ContentException.Reason.TOO_LARGE));
  }

  @Test
  void truncationLetsTheBlocksGo() throws IOException {
    save(volume.noise(48 * MIB));
    assertThat(volume.collect()).hasSizeGreaterThan(128);
    writer.file().truncate(10);
    writer.file().commit();
    assertThat(volume.collect()).hasSize(2);
    assertThat(reader.reopen()).hasSize(10);
  }

  private void save(byte[] data) throws IOException {
    writer.file().truncate(0);
    writer.write(0, data);
    writer.file().commit();
  }
}
