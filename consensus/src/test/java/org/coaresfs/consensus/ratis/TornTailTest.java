package org.coaresfs.consensus.ratis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.proto.RaftProtos.StateMachineLogEntryProto;
import org.apache.ratis.server.raftlog.segmented.SegmentedRaftLogOutputStream;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** On segments that Ratis itself wrote. */
class TornTailTest {
  private static final int SECTOR = 512;

  private Path segment;
  private byte[] whole;
  private int lastStart;
  private int lastEnd;

  @BeforeEach
  void write(@TempDir Path directory) throws IOException {
    segment = directory.resolve("log_inprogress_0");
    lastStart = write(3).length;
    byte[] written = write(4);
    lastEnd = written.length;
    whole = Arrays.copyOf(written, lastEnd + 8 * SECTOR);
  }

  @Test
  void aWholeSegmentIsLeftAlone() throws IOException {
    assertThat(afterCut(whole)).isEqualTo(whole);
  }

  @Test
  void anEntryThatLacksAnyOfItsSectorsIsCutOff() throws IOException {
    for (int sector = lastStart / SECTOR; sector * SECTOR < lastEnd; sector++) {
      byte[] torn = whole.clone();
      Arrays.fill(torn, Math.max(lastStart, sector * SECTOR), (sector + 1) * SECTOR, (byte) 0);

      assertThat(afterCut(torn)).as("sector %d", sector).isEqualTo(Arrays.copyOf(whole, lastStart));
    }
  }

  @Test
  void aFlippedBitIsNeverTakenForATear() {
    for (int at = 8; at < lastEnd; at += at >= lastStart - 8 && at < lastStart + 8 ? 1 : 7) {
      for (int bit : new int[] {0x01, 0x10, 0x80}) {
        byte[] damaged = whole.clone();
        damaged[at] ^= (byte) bit;

        assertThatThrownBy(() -> afterCut(damaged), "byte %d", at).hasMessageContaining("damaged");
      }
    }
  }

  @Test
  void aBlankSectorBeforeLaterEntriesIsDamage() {
    Arrays.fill(whole, SECTOR, 2 * SECTOR, (byte) 0);

    assertThatThrownBy(() -> afterCut(whole)).hasMessageContaining("damaged");
    assertThat(segment).hasBinaryContent(whole);
  }

  private byte[] afterCut(byte[] bytes) throws IOException {
    Files.write(segment, bytes);
    TornTail.cut(segment);
    return Files.readAllBytes(segment);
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
