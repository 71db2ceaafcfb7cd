package org.coaresfs.simulator.schedules;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.coaresfs.coares.block.BlockMissingException;
import org.coaresfs.coares.quorum.NoSpaceException;
import org.coaresfs.fragmentation.index.BlockWalker;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.node.collection.AutomaticCollection;
import org.coaresfs.node.collection.CollectionException;
import org.coaresfs.node.collection.CollectionLimits;
import org.coaresfs.node.collection.Collector;
import org.coaresfs.node.collection.Freed;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.Tag;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.simulator.cluster.Client;
import org.coaresfs.simulator.cluster.Disks;
import org.coaresfs.simulator.cluster.Mount;
import org.coaresfs.simulator.cluster.SimulatedNode;
import org.coaresfs.simulator.network.Call;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CollectorTest extends Story {
  private Mount mount;
  private Bytes kept;
  private Set<BlockId> keptBlocks;

  @BeforeEach
  void oneFileToKeep() {
    volumeOn("abcdef", Scheme.erasureCoded(3, 2));
    mount = mount(cluster.client("mount"));
    kept = randomBytes(10_000);
    save(mount, INODE, kept);
    keptBlocks = stored();
  }

  private Set<BlockId> stored() {
    return new Disks(cluster.nodes()).blocks();
  }

  private long anotherFile() {
    long inode = create();
    save(mount, inode, randomBytes(10_000));
    return inode;
  }

  private void assertOnlyTheKeptFileIsLeft() {
    assertThat(stored()).isEqualTo(keptBlocks).allMatch(block -> cluster.fragmentsOf(block) == 5);
    assertThat(load(mount, INODE)).isEqualTo(kept);
  }

  @Test
  void gcFreesAFileThatWasUnlinkedAMomentAgo() {
    long inode = anotherFile();
    long garbage = stored().size() - keptBlocks.size();
    unlink(inode);

    Freed freed = gc();

    assertOnlyTheKeptFileIsLeft();
    assertThat(freed.fragments()).isEqualTo(5 * garbage);
    assertThat(freed.bytes()).isGreaterThan(10_000 * 5 / 3);
    assertThat(freed.genesisBlocks()).isEqualTo(5);
    assertThat(cluster.nodes())
        .allMatch(node -> node.tagOf(RegisterKey.of(inode)).equals(Tag.ZERO));
  }

  @Test
  void anUnlinkedFileStaysWhileItIsOpen() throws IOException {
    await(mount.session()).opened(new InodeId(INODE));
    unlink(INODE);
    gc();
    assertOnlyTheKeptFileIsLeft();

    await(mount.session()).closed(new InodeId(INODE));
    gc();
    assertThat(stored()).isEmpty();
  }

  @Test
  void uncommittedBlocksStayWhileTheirMountLivesAndGoWhenItDies() {
    Mount uploader = mount(cluster.client("uploader"));
    Bytes block = randomBytes(200);
    upload(uploader.client(), block);
    gc();
    gc();
    assertThat(stored()).contains(BlockId.of(block));

    uploader.client().crash();
    gc();
    assertOnlyTheKeptFileIsLeft();
  }

  @Test
  void theHalfDonePutOfADeadWriterDoesNotKeepBlocksForEver() {
    Mount writer = mount(cluster.client("writer"));
    dieWithPutMissing(
        "bcdef", writer.client(), () -> startSaving(writer, INODE, randomBytes(3000)));

    gc();

    Disks disks = new Disks(cluster.nodes());
    assertThat(stored()).isEqualTo(disks.blocksOf(read(mount.client()).payload()));
  }

  @ParameterizedTest(name = "batches of {0}")
  @ValueSource(ints = {1, 7, 1024})
  void moreBlocksThanMarksAreCollectedInSeveralPasses(int batch) {
    unlink(anotherFile());
    Client driver = cluster.client("collector");
    CollectionLimits limits = new CollectionLimits(keptBlocks.size() / 5, batch);
    Collector small = driver.collector(limits);

    run(driver, () -> small.collect(line -> {}));

    assertOnlyTheKeptFileIsLeft();
  }

  @Test
  void driversThatStartTogetherAllFinish() {
    unlink(anotherFile());

    await(Futures.all(Stream.of("x", "y", "z").map(name -> gc(cluster.client(name))).toList()));

    assertOnlyTheKeptFileIsLeft();
  }

  @Test
  void aSlowDriverIsWaitedForAndADeadOneIsNot() {
    Client slow = cluster.client("slow");
    hold(slow, Call.of(Request.GetFragment.class));
    gc(slow);
    cluster.loop().runFor(Duration.ofSeconds(2));
    var second = gc(cluster.client("second"));
    cluster.loop().runFor(Duration.ofSeconds(40));
    assertThat(cluster.consensus().decided().epoch()).isEqualTo(1);

    slow.crash();

    assertThat(cluster.loop().runUntil(second::isDone, Duration.ofSeconds(15))).isTrue();
    assertThat(await(second)).isEqualTo(Freed.NOTHING);
  }

  @Test
  void deletingAndCollectingWorkOnFullDisks() {
    long inode = anotherFile();
    cluster.nodes().forEach(node -> node.blocks().setFull(true));
    assertThatThrownBy(() -> upload(mount.client(), randomBytes(99)))
        .hasCauseInstanceOf(NoSpaceException.class);

    save(mount, inode, Bytes.EMPTY);
    gc();

    assertOnlyTheKeptFileIsLeft();
  }

  @Test
  void aMemberThatIsDownIsNamedAndNothingChanges() {
    cluster.node("d").crash();

    assertThatThrownBy(this::gc)
        .cause()
        .isInstanceOf(CollectionException.class)
        .hasMessageContainingAll("d:1", "reconfigure");
    assertThat(cluster.consensus().decided().epoch()).isZero();
  }

  @Test
  void nothingIsCollectedWhileAConfigurationIsPending() {
    propose("abc", THREE_COPIES);

    assertThatThrownBy(this::gc).cause().hasMessageContaining("reconfiguration is under way");
    assertThat(cluster.consensus().decided().epoch()).isZero();
  }

  @Test
  void anUnreadableIndexStopsTheSweepUntilItsFileIsDeleted() throws IOException {
    await(mount.client().process().spawn(collector(mount.client())::round));
    List<BlockId> pages = new ArrayList<>();
    assertThatThrownBy(
            () ->
                new BlockWalker(
                        page -> {
                          throw new BlockMissingException(page);
                        })
                    .walk(read(mount.client()).payload(), pages::add))
        .isInstanceOf(BlockMissingException.class);
    BlockId page = pages.get(pages.size() - 1);
    for (SimulatedNode node : cluster.nodes()) {
      node.blocks()
          .fragmentsOf(page)
          .keySet()
          .forEach(id -> node.blocks().delete(id, Long.MAX_VALUE));
    }

    assertThatThrownBy(this::gc).cause().hasMessageContaining("index of inode 2 cannot be read");
    assertThat(stored()).hasSize(keptBlocks.size() - 1);

    unlink(INODE);
    gc();
    assertThat(stored()).isEmpty();
  }

  @Test
  void garbageGoesByItselfWithinMinutesAndWithinSecondsOnAFullDisk() {
    AtomicBoolean full = new AtomicBoolean();
    Client node = cluster.client("node");
    AutomaticCollection automatic =
        new AutomaticCollection(
            collector(node), node.process(), node.process(), () -> true, full::get);
    node.process()
        .spawn(
            () -> {
              automatic.run();
              return automatic;
            });

    unlink(anotherFile());
    cluster.loop().runFor(Duration.ofMinutes(3));
    assertOnlyTheKeptFileIsLeft();
    assertThat(cluster.consensus().decided().epoch()).isLessThanOrEqualTo(3);

    unlink(anotherFile());
    full.set(true);
    cluster.loop().runFor(Duration.ofSeconds(20));
    assertOnlyTheKeptFileIsLeft();
  }
}
