package org.coaresfs.simulator.schedules;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.coaresfs.coares.block.BlockHold;
import org.coaresfs.coares.reconfig.Reconfigurer;
import org.coaresfs.coares.register.StrictRegister;
import org.coaresfs.coares.register.Versioned;
import org.coaresfs.fragmentation.content.ContentSettings;
import org.coaresfs.fragmentation.content.FileContent;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.fragmentation.index.FileTimes;
import org.coaresfs.fragmentation.index.GenesisBlock;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Place;
import org.coaresfs.node.collection.CollectionLimits;
import org.coaresfs.node.collection.Collector;
import org.coaresfs.node.collection.Freed;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.simulator.cluster.Client;
import org.coaresfs.simulator.cluster.Cluster;
import org.coaresfs.simulator.cluster.Mount;
import org.coaresfs.simulator.network.Call;
import org.coaresfs.simulator.network.Gate;
import org.coaresfs.simulator.time.EventLoop;
import org.coaresfs.simulator.time.SimulatedProcess;
import org.junit.jupiter.api.AfterEach;

/** The stage for a scripted schedule: a calm network on which the test holds messages back. */
abstract class Story {
  static final long INODE = 2;
  static final RegisterKey KEY = RegisterKey.of(INODE);
  static final Scheme THREE_COPIES = Scheme.replica(3);
  static final Predicate<Call> STRICT_PUTS = Call.of(Request.PutStrict.class);
  static final Predicate<Call> CODED_PUTS = Call.of(Request.PutElement.class);

  Cluster cluster;
  private final Map<Long, Place> places = new HashMap<>();

  /** Six nodes, a to f, of which the given ones form the first configuration. */
  void volumeOn(String members, Scheme scheme) {
    cluster = new Cluster(new EventLoop(1), 6, members, scheme);
    assertThat(create()).isEqualTo(INODE);
  }

  /** Makes an empty file, and gives its inode. */
  long create() {
    Place place = new Place(InodeId.ROOT, Bytes.utf8("file " + places.size()));
    long inode = await(cluster.client("creator").create(place));
    places.put(inode, place);
    return inode;
  }

  void unlink(long inode) {
    await(cluster.client("remover").consensus().namespace().unlink(places.get(inode)));
  }

  @AfterEach
  void end() {
    cluster.close();
  }

  <T> T await(CompletableFuture<T> future) {
    return cluster.await(future);
  }

  <T> T run(Client client, SimulatedProcess.Task<T> task) {
    return await(client.process().spawn(task));
  }

  /** Lets everything happen that does not need a held message. */
  void settle() {
    cluster.loop().runFor(Duration.ofMillis(350));
  }

  Gate hold(Client client, Predicate<Call> calls) {
    return cluster.network().holdRequests(Call.from(client.name()).and(calls));
  }

  /** A new client whose requests never reach these nodes. */
  Client cutOffFrom(String nodes, String name) {
    Client client = cluster.client(name);
    hold(client, Call.to(nodes));
    return client;
  }

  Versioned read(Client client) {
    return await(client.coares().strict(KEY).read());
  }

  CompletableFuture<StrictRegister.Outcome> write(Client client, Versioned base, String value) {
    StrictRegister register = client.coares().strict(KEY);
    return register.cvrWrite(register.prepare(base.version(), Bytes.utf8(value)));
  }

  /** Starts a commit whose put never reaches these nodes, and kills its writer. */
  void dieWithPutMissing(String nodes, Client writer, Supplier<CompletableFuture<?>> commit) {
    Gate lost = hold(writer, STRICT_PUTS.or(CODED_PUTS).and(Call.to(nodes)));
    CompletableFuture<?> unfinished = commit.get();
    settle();
    assertThat(lost.waiting()).isPositive();
    assertThat(unfinished).isNotDone();
    writer.crash();
  }

  /** Makes a configuration pending. Nodes learn of it from the next client that calls them. */
  View propose(String members, Scheme scheme) {
    Reconfigurer admin = cluster.client("proposer").reconfigurer();
    return await(admin.propose(cluster.consensus().decided(), cluster.members(members), scheme));
  }

  /** Seals, moves and finalizes, and lets the nodes drop what is no longer theirs. */
  void complete(View proposed) {
    await(cluster.client("mover").reconfigurer().complete(proposed, cluster.carefulOperator()));
    settle();
  }

  void reconfigure(String members, Scheme scheme) {
    complete(propose(members, scheme));
  }

  Collector collector(Client driver) {
    return driver.collector(CollectionLimits.DEFAULT);
  }

  CompletableFuture<Freed> gc(Client driver) {
    return driver.process().spawn(() -> collector(driver).collect(line -> {}));
  }

  Freed gc() {
    return await(gc(cluster.client("collector")));
  }

  /** Stores a block, which stays held for as long as the hold is restamped. */
  BlockHold upload(Client client, Bytes block) {
    BlockHold hold = client.coares().blocks().newHold();
    await(hold.put(BlockId.of(block), block));
    return hold;
  }

  /** A genesis block for a file that consists of one block. */
  static Bytes fileOf(Bytes block) {
    Extent whole = Extent.Stored.whole(BlockId.of(block), block.length());
    return new GenesisBlock(1, 0, FileTimes.NONE, List.of(whole)).encode();
  }

  /** A mount with tiny blocks and pages, no cache, and no commits in the background. */
  Mount mount(Client client) {
    Duration never = Duration.ofDays(1);
    Mount mount = new Mount(client, new ContentSettings(0, 1 << 20, 0, 4, never, never, never));
    await(mount.session());
    return mount;
  }

  /** Replaces a file's content. */
  void save(Mount mount, long inode, Bytes content) {
    await(startSaving(mount, inode, content));
  }

  CompletableFuture<?> startSaving(Mount mount, long inode, Bytes content) {
    return mount
        .client()
        .process()
        .spawn(
            () -> {
              try (FileContent file = mount.contents().open(inode)) {
                file.truncate(0);
                file.write(0, content.asBuffer());
                file.commit();
                return inode;
              }
            });
  }

  Bytes load(Mount mount, long inode) {
    return run(
        mount.client(),
        () -> {
          try (FileContent file = mount.contents().open(inode)) {
            ByteBuffer content = ByteBuffer.allocate((int) file.stat(Duration.ZERO).size());
            file.read(0, content);
            return Bytes.wrap(content.array());
          }
        });
  }

  Bytes randomBytes(int count) {
    return Bytes.wrap(cluster.loop().chance().bytes(count));
  }
}
