package org.coaresfs.simulator.schedules;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Set;
import org.coaresfs.node.collection.CollectionLimits;
import org.coaresfs.node.collection.Collector;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.simulator.cluster.Client;
import org.coaresfs.simulator.cluster.Disks;
import org.coaresfs.simulator.cluster.Mount;
import org.coaresfs.simulator.disk.SimulatedScratch;
import org.coaresfs.simulator.network.Call;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Counts what collection reads of a volume with many more blocks than it can mark in memory. */
class CollectionWorkTest extends Story {
  private static final int FEW_MARKS = 16;
  private static final int AMPLE = 1 << 16;

  private Set<BlockId> kept;
  private int drivers;

  @BeforeEach
  void filesAndGarbage() {
    volumeOn("abc", THREE_COPIES);
    Mount mount = mount(cluster.client("mount"));
    for (int file = 0; file < 4; file++) {
      save(mount, create(), randomBytes(10_000));
    }
    kept = stored();
    assertThat(kept).hasSizeGreaterThan(10 * FEW_MARKS);
    save(mount, INODE, randomBytes(10_000));
    unlink(INODE);
  }

  private Set<BlockId> stored() {
    return new Disks(cluster.nodes()).blocks();
  }

  /** Collects, and gives the number of index pages that it read. */
  private int collect(int marks, SimulatedScratch scratch) {
    Client driver = cluster.client("collector" + drivers++);
    int[] reads = {0};
    cluster
        .network()
        .observe(
            call ->
                reads[0] +=
                    Call.from(driver.name()).and(Call.of(Request.GetFragment.class)).test(call)
                        ? 1
                        : 0,
            (call, reply) -> {});
    Collector collector = driver.collector(new CollectionLimits(marks, 7), scratch);
    run(driver, () -> collector.collect(line -> {}));
    return reads[0];
  }

  @Test
  void theVolumeIsReadOnceHoweverFewMarksFitInMemory() {
    SimulatedScratch scratch = new SimulatedScratch(AMPLE);

    int reads = collect(FEW_MARKS, scratch);

    assertThat(stored()).isEqualTo(kept);
    assertThat(reads).isPositive().isEqualTo(collect(AMPLE, new SimulatedScratch(0)));
    // Two rounds, each of which writes a mark once and reads it once.
    assertThat(scratch.movedBytes()).isBetween(1L, 4L * kept.size() * (Long.BYTES + 1));
    assertThat(scratch.openFiles()).isZero();
  }

  @ParameterizedTest(name = "{0} bytes of room")
  @ValueSource(ints = {0, 100, 500})
  void aFullDiskCostsMorePassesAndNothingElse(int roomBytes) {
    SimulatedScratch scratch = new SimulatedScratch(roomBytes);

    int reads = collect(FEW_MARKS, scratch);

    assertThat(stored()).isEqualTo(kept);
    assertThat(reads).isGreaterThan(collect(AMPLE, scratch));
    assertThat(scratch.openFiles()).isZero();
  }

  @Test
  void marksThatComeBackWrongDeleteNothing() {
    SimulatedScratch scratch = new SimulatedScratch(AMPLE);
    scratch.rot();
    collect(AMPLE, scratch);

    assertThatThrownBy(() -> collect(FEW_MARKS, scratch))
        .cause()
        .hasMessageContaining("check that disk");

    assertThat(stored()).isEqualTo(kept);
    assertThat(scratch.openFiles()).isZero();
  }
}
