package org.coaresfs.simulator.schedules;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.coaresfs.coares.block.BlockHold;
import org.coaresfs.coares.register.StrictRegister;
import org.coaresfs.coares.register.Versioned;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.fragmentation.index.GenesisBlock;
import org.coaresfs.fragmentation.tree.RowTree;
import org.coaresfs.fragmentation.tree.SnapshotRoot;
import org.coaresfs.namespace.past.SnapshotRecord;
import org.coaresfs.node.collection.Freed;
import org.coaresfs.node.collection.RecentPacks;
import org.coaresfs.node.snapshot.ScheduledSnapshots;
import org.coaresfs.node.snapshot.Snapshotter;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.message.Service;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.simulator.cluster.Client;
import org.coaresfs.simulator.cluster.Disks;
import org.coaresfs.simulator.cluster.OrderedLog;
import org.coaresfs.simulator.cluster.SimulatedNode;
import org.coaresfs.simulator.network.Call;
import org.coaresfs.simulator.network.Gate;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SnapshotSchedulesTest extends KeepingStory {
  private static final Bytes OLD = Bytes.utf8("before the cut");
  private static final Bytes NEW = Bytes.utf8("after the cut");
  private static final Predicate<Call> LEARNS = Call.of(Request.Learn.class);
  private static final Predicate<Call> PACKS =
      Call.of(Request.HaveFragments.class).or(Call.of(Request.PutFragment.class));

  private Client driver;

  @BeforeEach
  void volumeWithAFile() {
    volumeWithUndo();
    await(policy().configure(Optional.of(Duration.ZERO), Optional.empty()));
    put(INODE, OLD);
    driver = cluster.client("driver");
  }

  /** The two hosts talk past the file system, so the writer cannot know of the cut. */
  @Test
  void aCommitThatFollowsAJournalMadeAfterTheCutIsNotInTheSnapshot() {
    Client writer = cluster.client("writer");
    BlockHold hold = upload(writer, NEW);
    StrictRegister database = writer.coares().strict(KEY);
    Versioned base = await(database.read());
    Gate news = hold(driver, LEARNS);
    Gate rows = hold(driver, call -> isCut() && call.to().equals(OrderedLog.NAME));
    CompletableFuture<SnapshotRecord> taking = take("one");
    until(() -> news.waiting() > 0);

    create();
    await(database.cvrWrite(database.prepare(base.version(), fileOf(NEW), List.of(hold))));
    assertThat(cluster.node("a").replica().view().orElseThrow().revision())
        .as("the nodes have not heard of the cut")
        .isOne();
    news.open();
    rows.open();

    SnapshotRecord snapshot = await(taking);
    assertThat(snapshot.revision()).as("the first cut is given up").isEqualTo(3);
    assertThat(SnapshotRoot.decode(snapshot.root()).files()).isEqualTo(2);
    assertThat(contentIn(snapshot)).isEqualTo(NEW);
  }

  @Test
  void aCommitWaitsForTheNewsOfTheCutAndStaysOutOfTheSnapshot() {
    BlockHold hold = upload(admin, NEW);
    Gate news = hold(driver, LEARNS);
    Gate rows = hold(driver, call -> isCut() && call.to().equals(OrderedLog.NAME));
    CompletableFuture<SnapshotRecord> taking = take("one");
    until(() -> news.waiting() > 0);

    CompletableFuture<?> commit = commit(INODE, NEW, hold);
    cluster.loop().runFor(Duration.ofMillis(30));
    assertThat(commit).isNotDone();
    news.open();
    await(commit);
    rows.open();

    assertThat(contentIn(await(taking))).isEqualTo(OLD);
  }

  @Test
  void aDriverThatDiesBeforeItsCutHoldsACommitUpOnlyBriefly() {
    BlockHold hold = upload(admin, NEW);
    List<Call> stands = new ArrayList<>();
    cluster.network().observe(call -> {}, (call, reply) -> stands.add(call));
    take("one");
    until(() -> stands.stream().anyMatch(SnapshotSchedulesTest::isForSnapshots));
    driver.crash();

    long start = cluster.loop().nanoTime();
    await(commit(INODE, NEW, hold));
    assertThat(Duration.ofNanos(cluster.loop().nanoTime() - start).toMillis()).isBetween(60L, 100L);
    driver = cluster.client("next driver");
    assertThat(contentIn(await(take("one")))).isEqualTo(NEW);
  }

  @Test
  void aPutOnAMinorityIsLeftOutUnlessItMayHaveBeenChosen() {
    Client ann = cluster.client("ann");
    BlockHold hold = upload(ann, NEW);
    StrictRegister register = ann.coares().strict(KEY);
    Versioned base = await(register.read());
    dieWithPutMissing(
        "bc",
        ann,
        () -> register.cvrWrite(register.prepare(base.version(), fileOf(NEW), List.of(hold))));

    assertThat(contentIn(await(take("all up")))).isEqualTo(OLD);
    cluster.node("b").crash();
    assertThat(contentIn(await(take("b down")))).isEqualTo(NEW);
  }

  @Test
  void withoutAMajorityThereIsNoSnapshotAndNoCut() {
    cluster.nodes("bc").forEach(SimulatedNode::crash);
    assertThatThrownBy(() -> await(take("one"))).hasMessageContaining("needs 2 of the 3 members");
    assertThat(cluster.consensus().decided().revision()).isOne();
  }

  @Test
  void collectionBetweenTheCutAndItsTreeLeavesTheSnapshotWhole() {
    Gate packs = hold(driver, PACKS);
    CompletableFuture<SnapshotRecord> taking = take("one");
    until(() -> packs.waiting() > 0);
    unlink(INODE);
    CompletableFuture<Freed> collecting = gc(cluster.client("collector"));
    cluster.loop().runFor(Duration.ofSeconds(3));
    packs.open();
    SnapshotRecord snapshot = await(taking);
    await(collecting);
    gc();
    assertThat(contentIn(snapshot)).isEqualTo(OLD);

    await(admin.consensus().catalog().delete("one"));
    gc();
    assertThat(new Disks(cluster.nodes()).blocks()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"a, 2", "b, 2", "c, 2", "ab, 3"})
  void restartsCostTheCutOnlyIfTooFewCopiesAreLeft(String nodes, long revision) {
    Gate reads = hold(driver, call -> isCut() && isForSnapshots(call));
    CompletableFuture<SnapshotRecord> taking = take("one");
    until(() -> reads.waiting() > 0);
    put(INODE, NEW);
    cluster.nodes(nodes).forEach(SimulatedNode::crash);
    cluster.nodes(nodes).forEach(SimulatedNode::start);
    reads.open();

    SnapshotRecord snapshot = await(taking);
    assertThat(snapshot.revision()).isEqualTo(revision);
    assertThat(contentIn(snapshot)).isEqualTo(revision == 2 ? OLD : NEW);
  }

  @Test
  void aReconfigurationEndsTheCutAndTheSnapshotFollowsIt() {
    Gate packs = hold(driver, PACKS);
    CompletableFuture<SnapshotRecord> taking = take("one");
    until(() -> packs.waiting() > 0);
    View proposed = propose("def", Scheme.erasureCoded(2, 1));
    packs.open();
    cluster.loop().runFor(Duration.ofSeconds(3));
    assertThat(overview().snapshots()).isZero();

    complete(proposed);
    SnapshotRecord snapshot = await(taking);
    cluster.nodes("abc").forEach(SimulatedNode::crash);
    assertThat(contentIn(snapshot)).isEqualTo(OLD);
  }

  @Test
  void driversTakeTurns() {
    List<CompletableFuture<SnapshotRecord>> all =
        IntStream.range(0, 8).mapToObj(number -> take("s" + number)).toList();
    await(Futures.collect(all)).forEach(each -> assertThat(contentIn(each)).isEqualTo(OLD));
  }

  @Test
  void aSnapshotSharesNothingWithOneThatHasLostABlock() throws IOException {
    SnapshotRoot first = SnapshotRoot.decode(await(take("one")).root());
    BlockId pack = first.contentsRoot().orElseThrow().place().block();
    for (SimulatedNode node : cluster.nodes("abc")) {
      node.blocks().delete(FragmentId.of(pack, THREE_COPIES, 0), Long.MAX_VALUE);
    }
    assertThat(cluster.stores(pack)).isFalse();
    assertThat(contentIn(await(take("two")))).isEqualTo(OLD);
  }

  @Test
  void theScheduleDeletesOnlyItsOwnOldest() {
    await(take("minutely-by-hand"));
    await(policy().configure(Optional.empty(), Optional.of("minutely:2,daily:1")));
    for (int minute = 0; minute < 4; minute++) {
      ScheduledSnapshots leader =
          new ScheduledSnapshots(
              driver.snapshotter(),
              driver.consensus().policy(),
              driver.process(),
              driver.process().clock(),
              () -> true);
      run(driver, leader::takeTurn);
      run(driver, leader::takeTurn);
      cluster.loop().runFor(Duration.ofMinutes(1));
    }
    assertThat(run(driver, driver.snapshotter()::list))
        .extracting(SnapshotRecord::name)
        .containsExactly(
            "minutely-by-hand",
            "daily-1970-01-01-0000",
            "minutely-1970-01-01-0002",
            "minutely-1970-01-01-0003");
  }

  private CompletableFuture<SnapshotRecord> take(String name) {
    Snapshotter snapshots = driver.snapshotter();
    return driver.process().spawn(() -> snapshots.take(name, false, Snapshotter.Progress.SILENT));
  }

  private void until(BooleanSupplier condition) {
    assertThat(cluster.loop().runUntil(condition, Duration.ofSeconds(10))).isTrue();
  }

  private boolean isCut() {
    return cluster.consensus().decided().revision() > 1;
  }

  private static boolean isForSnapshots(Call call) {
    return call.request() instanceof Request.ServiceCall sent && sent.service() == Service.SNAPSHOT;
  }

  /** The one block of the story's file, read as a mount would. */
  private Bytes contentIn(SnapshotRecord snapshot) {
    Client reader = cluster.client("reader");
    RecentPacks.Fetcher blocks = id -> reader.process().await(reader.coares().blocks().get(id));
    return run(
        reader,
        () -> {
          RowTree contents = SnapshotRoot.decode(snapshot.root()).contents(new RecentPacks(blocks));
          Bytes genesis = contents.get(SnapshotRoot.contentKey(INODE)).orElseThrow();
          return blocks.fetch(((Extent.Stored) GenesisBlock.decode(genesis).root().get(0)).block());
        });
  }
}
