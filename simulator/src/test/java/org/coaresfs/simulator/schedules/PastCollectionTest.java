package org.coaresfs.simulator.schedules;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.coaresfs.coares.block.BlockHold;
import org.coaresfs.coares.block.BlockMissingException;
import org.coaresfs.coares.register.StrictRegister;
import org.coaresfs.coares.register.Version;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.fragmentation.index.FileTimes;
import org.coaresfs.fragmentation.index.GenesisBlock;
import org.coaresfs.fragmentation.tree.SnapshotRoot;
import org.coaresfs.fragmentation.tree.SnapshotWriter;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.past.SnapshotRecord;
import org.coaresfs.namespace.past.Usage;
import org.coaresfs.node.collection.Freed;
import org.coaresfs.node.collection.RecentPacks;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.Tag;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.time.Waiter;
import org.coaresfs.simulator.cluster.Client;
import org.coaresfs.simulator.cluster.Disks;
import org.coaresfs.simulator.network.Call;
import org.coaresfs.simulator.network.Gate;
import org.junit.jupiter.api.Test;

/** Collection spares what snapshots and history name, whenever they come to name it. */
class PastCollectionTest extends KeepingStory {
  private static final Bytes X = Bytes.utf8("x".repeat(300));
  private static final Bytes Y = Bytes.utf8("y".repeat(200));
  private static final Bytes Z = Bytes.utf8("z".repeat(100));

  private int drivers;

  private Freed collect() {
    return await(gc(cluster.client("collector" + drivers++)));
  }

  private View cut(String name) {
    View cut = await(admin.consensus().catalog().cut(name));
    admin.coares().knownView().learn(cut);
    return cut;
  }

  /** Stores the files as the snapshot of the cut. */
  private SnapshotRecord record(
      String name, View cut, SortedMap<Long, Bytes> files, Optional<SnapshotRecord> base) {
    return run(
        admin,
        () -> {
          Waiter waiter = admin.process();
          try (BlockHold hold = admin.coares().blocks().newHold()) {
            SnapshotWriter writer =
                new SnapshotWriter(
                    base.map(earlier -> SnapshotRoot.decode(earlier.root())),
                    new RecentPacks(id -> waiter.await(admin.coares().blocks().get(id))),
                    (id, value) -> waiter.await(hold.put(id, value)));
            for (Map.Entry<Long, Bytes> file : files.entrySet()) {
              writer.file(file.getKey(), file.getValue());
            }
            SnapshotRecord snapshot =
                new SnapshotRecord(
                    name, cut.revision(), Instant.EPOCH, false, writer.finish().encode());
            waiter.await(
                admin
                    .consensus()
                    .catalog()
                    .record(snapshot, base.map(SnapshotRecord::revision).orElse(0L)));
            return snapshot;
          }
        });
  }

  private SnapshotRecord recordX(View cut) {
    return record("s", cut, new TreeMap<>(Map.of(INODE, fileOf(X))), Optional.empty());
  }

  private Set<BlockId> stored() {
    return new Disks(cluster.nodes()).blocks();
  }

  /**
   * Plays the story once for each call that the driver of a round makes, with the round held up
   * before that call. The block x is old enough to be swept by then.
   */
  private void beforeEachCallOfARound(Runnable before, Consumer<Gate> during, Runnable after) {
    for (int passing = 0; ; passing++) {
      volumeWithUndo();
      put(INODE, X);
      collect();
      before.run();
      Client driver = cluster.client("driver");
      int[] left = {passing};
      Gate pause = hold(driver, call -> left[0]-- <= 0);
      CompletableFuture<Freed> round = driver.process().spawn(collector(driver)::round);
      cluster.loop().runUntil(() -> round.isDone() || pause.waiting() > 0, Duration.ofMinutes(1));
      if (round.isDone()) {
        assertThat(passing).as("calls of a round").isGreaterThan(20);
        return;
      }
      during.accept(pause);
      pause.open();
      await(round);
      after.run();
    }
  }

  @Test
  void versionsAndRemovedFilesStayUntilHistoryForgetsThem() {
    volumeWithUndo();
    long removed = create();
    put(removed, Y);
    unlink(removed);
    put(INODE, X);
    keepVersion(INODE, X);
    put(INODE, Z);

    assertThat(collect()).isEqualTo(Freed.NOTHING);
    assertThat(cluster.node("a").tagOf(RegisterKey.of(removed))).isNotEqualTo(Tag.ZERO);
    Usage usage = overview().usage().orElseThrow();
    assertThat(usage.liveBytes()).isEqualTo(size(Z));
    assertThat(usage.historyBytes()).isEqualTo(size(X) + size(Y));

    forgetHistory();
    collect();
    assertThat(stored()).containsExactly(BlockId.of(Z));
    assertThat(cluster.node("a").tagOf(RegisterKey.of(removed))).isEqualTo(Tag.ZERO);
    assertThat(overview().usage().orElseThrow().historyBytes()).isZero();
  }

  private static long size(Bytes block) {
    return block.length() + fileOf(block).length();
  }

  @Test
  void aSmallFileCountsThoughItHasNoBlock() {
    volumeWithUndo();
    Bytes small = new GenesisBlock(1, 0, FileTimes.NONE, List.of(new Extent.Inline(Z))).encode();
    StrictRegister register = admin.coares().strict(KEY);
    await(register.cvrWrite(register.prepare(Version.NONE, small)));
    collect();
    assertThat(overview().usage().orElseThrow().liveBytes()).isEqualTo(small.length());
  }

  @Test
  void aSnapshotKeepsItsPagesAndFilesUntilItIsDeleted() {
    volumeWithUndo();
    put(INODE, X);
    long pages = SnapshotRoot.decode(recordX(cut("s")).root()).writtenBytes();
    keepVersion(INODE, X);
    unlink(INODE);
    collect();
    assertThat(overview().usage().orElseThrow().snapshotBytes()).isEqualTo(pages + X.length());

    Set<BlockId> before = stored();
    forgetHistory();
    collect();
    assertThat(stored()).isEqualTo(before).hasSizeGreaterThan(1);

    await(admin.consensus().catalog().delete("s"));
    collect();
    assertThat(stored()).isEmpty();
  }

  @Test
  void aSnapshotThatCannotBeReadStopsCollectionAndAVersionDoesNot() {
    volumeWithUndo();
    save(mount(cluster.client("mount")), INODE, randomBytes(10_000));
    Bytes broken = read(admin).payload();
    put(INODE, Z);
    forgetHistory();
    collect();
    await(admin.consensus().history().keep(new InodeId(INODE), 1, broken));
    upload(admin, Y).close();
    collect();
    assertThat(copiesOf(Y)).isZero();

    record("harmed", cut("harmed"), new TreeMap<>(Map.of(INODE, broken)), Optional.empty());
    upload(admin, Y).close();
    assertThatThrownBy(this::collect).hasMessageContainingAll("snapshot 'harmed'", "delete that");
    assertThat(copiesOf(Y)).isEqualTo(3);
  }

  @Test
  void noRoundBeginsBetweenACutAndItsSnapshot() {
    volumeWithUndo();
    await(policy().configure(Optional.of(Duration.ZERO), Optional.empty()));
    put(INODE, X);
    collect();
    View cut = cut("s");
    unlink(INODE);
    CompletableFuture<Freed> gc = gc(cluster.client("driver"));
    cluster.loop().runFor(Duration.ofSeconds(1));
    assertThat(cluster.consensus().decided()).isEqualTo(cut);
    recordX(cut);
    await(gc);
    assertThat(copiesOf(X)).isEqualTo(3);
  }

  @Test
  void aFileThatIsCutAndThenRemovedDuringARoundIsInItsSnapshot() {
    beforeEachCallOfARound(
        () -> await(policy().configure(Optional.of(Duration.ZERO), Optional.empty())),
        pause -> {
          View cut = cut("s");
          unlink(INODE);
          cluster.loop().runFor(Duration.ofMillis(500));
          assertThat(await(admin.consensus().reclaimedAmong(List.of(new InodeId(INODE)))))
              .hasSize(1);
          pause.open();
          settle();
          recordX(cut);
        },
        () -> assertThat(copiesOf(X)).isEqualTo(3));
  }

  @Test
  void aRoundGoesOnThroughACut() {
    beforeEachCallOfARound(
        () -> {},
        pause -> recordX(cut("s")),
        () -> assertThat(cluster.consensus().decided().epoch()).isEqualTo(3));
  }

  @Test
  void aVersionThatIsKeptAndDisplacedDuringARoundStays() {
    beforeEachCallOfARound(
        () -> {},
        pause -> {
          keepVersion(INODE, X);
          put(INODE, Y);
        },
        () -> assertThat(List.of(copiesOf(X), copiesOf(Y))).containsOnly(3));
  }

  @Test
  void aVersionThatIsRestoredWhileItExpiresIsWholeOrRefused() {
    List<Boolean> restored = new ArrayList<>();
    beforeEachCallOfARound(
        () -> {
          keepVersion(INODE, X);
          put(INODE, Y);
          forgetHistory();
        },
        pause -> {
          try (BlockHold hold = admin.coares().blocks().newHold()) {
            await(hold.add(List.of(BlockId.of(X))).thenCompose(held -> commit(INODE, X, hold)));
            restored.add(true);
          } catch (CompletionException e) {
            assertThat(e).hasCauseInstanceOf(BlockMissingException.class);
            restored.add(false);
          }
        },
        () -> {
          collect();
          Bytes content = restored.get(restored.size() - 1) ? X : Y;
          assertThat(read(admin).payload()).isEqualTo(fileOf(content));
          assertThat(await(admin.coares().blocks().get(BlockId.of(content)))).isEqualTo(content);
        });
    assertThat(restored).contains(true, false);
  }

  @Test
  void pagesThatSnapshotsShareAreReadOnce() {
    volumeWithUndo();
    int snapshots = 300;
    SortedMap<Long, Bytes> files = new TreeMap<>();
    for (long inode = 1; inode <= 3000; inode++) {
      files.put(
          inode,
          new GenesisBlock(1, 0, FileTimes.NONE, List.of(new Extent.Inline(randomBytes(4000))))
              .encode());
    }
    SnapshotRecord first = record("first", cut("first"), files, Optional.empty());
    long once = readsOfARound();
    for (int number = 0; number < snapshots; number++) {
      long revision = cut("s" + number).revision();
      await(
          admin
              .consensus()
              .catalog()
              .record(
                  new SnapshotRecord("s" + number, revision, Instant.EPOCH, false, first.root()),
                  first.revision()));
    }
    files.put(1L, fileOf(X));
    upload(admin, X).close();
    record("last", cut("last"), files, Optional.of(first));

    assertThat(readsOfARound()).isBetween(once, 2 * once);
    assertThat(collect()).isEqualTo(Freed.NOTHING);
  }

  private long readsOfARound() {
    Client driver = cluster.client("collector" + drivers++);
    long[] reads = {0};
    Predicate<Call> counted = Call.from(driver.name()).and(Call.of(Request.GetFragment.class));
    cluster.network().observe(call -> reads[0] += counted.test(call) ? 1 : 0, (call, reply) -> {});
    run(driver, collector(driver)::round);
    return reads[0];
  }
}
