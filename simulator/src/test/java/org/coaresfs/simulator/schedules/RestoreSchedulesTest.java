package org.coaresfs.simulator.schedules;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.fragmentation.content.ContentException;
import org.coaresfs.fragmentation.content.FileContent;
import org.coaresfs.fragmentation.content.FileVersion;
import org.coaresfs.node.collection.Freed;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.simulator.cluster.Client;
import org.coaresfs.simulator.cluster.Mount;
import org.coaresfs.simulator.network.Gate;
import org.junit.jupiter.api.Test;

/** A mount copies from a version that history no longer keeps, while a collection sweeps. */
class RestoreSchedulesTest extends KeepingStory {
  private Mount mount;
  private Bytes old;
  private Bytes present;
  private FileVersion expired;

  private void aVersionExpires() {
    volumeWithUndo();
    mount = mount(cluster.client("restorer"));
    old = randomBytes(3000);
    present = randomBytes(3000);
    save(mount, INODE, old);
    gc();
    expired = run(mount.client(), () -> mount.contents().stored(INODE));
    save(mount, INODE, present);
    forgetHistory();
  }

  private CompletableFuture<Boolean> restore() {
    return mount
        .client()
        .process()
        .spawn(
            () -> {
              try (FileContent file = mount.contents().open(INODE)) {
                assertThat(file.copyFrom(expired, 0, 0, Long.MAX_VALUE)).isEqualTo(old.length());
                file.commit();
                return true;
              } catch (ContentException e) {
                assertThat(e.reason()).isEqualTo(ContentException.Reason.MISSING_BLOCK);
                return false;
              }
            });
  }

  private void assertWhole(boolean restored) {
    await(gc(cluster.client("last collector")));
    assertThat(load(mount(cluster.client("reader")), INODE)).isEqualTo(restored ? old : present);
  }

  @Test
  void atAnyPointOfACollectionTheFileIsRestoredWholeOrNotAtAll() {
    List<Boolean> outcomes = new ArrayList<>();
    boolean over = false;
    for (int passing = 0; !over; passing += 3) {
      aVersionExpires();
      Client driver = cluster.client("driver");
      int[] left = {passing};
      Gate pause = hold(driver, call -> left[0]-- <= 0);
      CompletableFuture<Freed> collection = gc(driver);
      cluster
          .loop()
          .runUntil(() -> collection.isDone() || pause.waiting() > 0, Duration.ofMinutes(1));
      over = collection.isDone();
      boolean restored = await(restore());
      pause.open();
      await(collection);
      assertWhole(restored);
      outcomes.add(restored);
    }
    assertThat(outcomes).startsWith(true).endsWith(false);
  }

  @Test
  void aWholeCollectionBetweenTheCopyAndItsCommitSparesTheBlocks() {
    aVersionExpires();
    FileContent file = mount.contents().open(INODE);
    run(mount.client(), () -> file.copyFrom(expired, 0, 0, Long.MAX_VALUE));
    await(gc(cluster.client("driver")));
    run(
        mount.client(),
        () -> {
          file.commit();
          return file;
        });
    assertWhole(true);
  }
}
