package org.coaresfs.consensus.disk;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.UUID;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.proto.RaftProtos.StateMachineLogEntryProto;
import org.apache.ratis.server.raftlog.segmented.SegmentedRaftLogOutputStream;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** On segments that Ratis itself wrote. */
class SegmentTest {
  private static final int SECTOR = 512;

  private Path segment;
  private byte[] whole;
  private int lastStart;
  private int lastEnd;

  @BeforeEach
  void write(@TempDir Path directory) throws IOException {
    segment = directory.resolve("log_inprogress_1");
    lastStart = write(3).length;
    byte[] written = write(4);
    lastEnd = written.length;
    whole = Arrays.copyOf(written, lastEnd + 8 * SECTOR);
  }

  @Test
  void aWholeSegmentEndsWithItsLastEntry() throws IOException {
    Segment read = read(whole);

    assertThat(read.ending()).isEqualTo(Segment.Ending.NOTHING);
    assertThat(read.last()).isEqualTo(new Position(1, 4));
    assertThat(read.soundBytes()).isEqualTo(lastEnd);
  }

  @Test
  void anEntryThatLacksAnyOfItsSectorsIsTornAndCutOff() throws IOException {
    for (int sector = lastStart / SECTOR; sector * SECTOR < lastEnd; sector++) {
      byte[] torn = whole.clone();
      Arrays.fill(torn, Math.max(lastStart, sector * SECTOR), (sector + 1) * SECTOR, (byte) 0);

      Segment read = read(torn);
      read.trim(true);

      assertThat(read.ending()).as("sector %d", sector).isEqualTo(Segment.Ending.TEAR);
      assertThat(segment).hasBinaryContent(Arrays.copyOf(whole, lastStart));
    }
  }

  @Test
  void aFlippedBitIsNeverTakenForATearAndHidesNoEntry() throws IOException {
    for (int at = 0; at < lastEnd; at += at >= lastStart - 8 && at < lastStart + 8 ? 1 : 7) {
      for (int bit : new int[] {0x01, 0x10, 0x80}) {
        byte[] damaged = whole.clone();
        damaged[at] ^= (byte) bit;

        Segment read = read(damaged);

        assertThat(read.ending()).as("byte %d", at).isEqualTo(Segment.Ending.DAMAGE);
        assertThat(read.atMost()).as("byte %d", at).isEqualTo(4);
      }
    }
  }

  @Test
  void aBlankSectorIsATornBatchUnlessAnEntryBehindItWasApplied() throws IOException {
    VoterFiles files = new VoterFiles(segment.getParent(), new UUID(0, 1));
    Arrays.fill(whole, 4 * SECTOR, 5 * SECTOR, (byte) 0);
    Files.write(Files.createDirectories(files.segments()).resolve(segment.getFileName()), whole);

    LogFiles log = new LogFiles(files);

    assertThat(log.promised(1, 0).seen()).isEqualTo(new Position(1, 1));
    assertThat(log.promised(2, 0).seen()).isEqualTo(new Position(1, 4));
  }

  private Segment read(byte[] bytes) throws IOException {
    Files.write(segment, bytes);
    return Segment.readAll(segment.getParent()).get(0);
  }

  private byte[] write(int entries) throws IOException {
    Random random = new Random(1);
    try (SegmentedRaftLogOutputStream out =
        new SegmentedRaftLogOutputStream(
            segment.toFile(), false, 1 << 20, 1 << 14, ByteBuffer.allocateDirect(1 << 14))) {
      for (int index = 1; index <= entries; index++) {
        byte[] data = new byte[1400];
        random.nextBytes(data);
        out.write(
            LogEntryProto.newBuilder()
                .setTerm(1)
                .setIndex(index)
                .setStateMachineLogEntry(
                    StateMachineLogEntryProto.newBuilder().setLogData(ByteString.copyFrom(data)))
                .build());
      }
    }
    return Files.readAllBytes(segment);
  }
}
