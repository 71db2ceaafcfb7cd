package org.coaresfs.simulator.scenario;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.coaresfs.fragmentation.content.ContentSettings;
import org.coaresfs.node.collection.CollectionLimits;
import org.coaresfs.node.collection.Collector;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.simulator.cluster.Client;
import org.coaresfs.simulator.cluster.Cluster;
import org.coaresfs.simulator.cluster.Mount;
import org.coaresfs.simulator.cluster.SimulatedNode;
import org.coaresfs.simulator.history.Violation;
import org.coaresfs.simulator.time.Chance;
import org.coaresfs.simulator.time.EventLoop;
import org.coaresfs.simulator.time.SimulatedProcess;

/**
 * Mounts that edit, copy and delete files while the nemesis, repair, collection and snapshots work.
 * Every version and read is judged as it happens, and the disks are audited at the end.
 */
public final class FileScenario {
  private static final int STEPS_PER_PROGRAM = 5;

  private final Cluster cluster;
  private final EventLoop loop;
  private final Chance chance;
  private final Tally tally;
  private final SessionLedger sessions;
  private final NameLedger names;
  private final Witness witness;
  private final HistoryLedger history;
  private final SnapshotLedger snapshots;
  private final SnapshotTakers takers;
  private final Program.World world;
  private final Duration longestPause;
  private final List<Mount> mounts = new ArrayList<>();
  private final Map<Mount, CompletableFuture<Void>> working = new LinkedHashMap<>();
  private final List<Client> collectors = new ArrayList<>();
  private int lives;

  public FileScenario(Cluster cluster, Tally tally) {
    this.cluster = cluster;
    this.loop = cluster.loop();
    this.chance = loop.chance();
    this.tally = tally;
    this.sessions = new SessionLedger(cluster, tally);
    this.names = new NameLedger(cluster, sessions, tally);
    this.witness = new Witness(cluster, names, tally);
    this.history = new HistoryLedger(cluster, names, witness, tally);
    this.snapshots = new SnapshotLedger(cluster, names, witness, tally);
    this.takers = new SnapshotTakers(cluster, tally);
    // Writing the same bytes again revives blocks that collection is about to sweep.
    List<String> phrases =
        Stream.generate(() -> new String(chance.bytes(500), ISO_8859_1)).limit(2).toList();
    this.world = new Program.World(chance, names, sessions, witness, history, tally, phrases);
    this.longestPause = Duration.ofMillis(chance.oneOf(List.of(30, 300, 1000)));
  }

  /** Throws a {@link Violation}, or the failure of an operation that had to succeed. */
  public void run() {
    cluster.enableRepair();
    history.start();
    Nemesis nemesis =
        new Nemesis(
            cluster,
            tally,
            List.of(
                this::crashMount,
                this::expireSession,
                this::fillDisks,
                this::replaceCollector,
                takers::replaceOne,
                history::giveWay));
    nemesis.start(chance.between(1, 8), longestPause.plusMillis(300));
    for (int count = chance.between(1, 3); count > 0; count--) {
      startMount(STEPS_PER_PROGRAM);
    }
    for (int count = chance.oneOf(List.of(0, 1, 1, 1, 2)); count > 0; count--) {
      startCollector();
    }
    takers.start(chance.oneOf(List.of(0, 1, 1, 2)), longestPause);
    loop.runUntil(this::isIdle, Duration.ofSeconds(8));
    takers.stop();
    collectors.forEach(Client::crash);
    cluster.nodes().forEach(node -> node.blocks().setFull(false));
    nemesis.stop();
    if (!loop.runUntil(this::isIdle, Duration.ofMinutes(2))) {
      throw new Violation("liveness", "programs are stuck although nothing is broken any more");
    }
    working.values().forEach(CompletableFuture::join);
    for (Mount mount : mounts) {
      cluster.await(mount.client().process().spawn(() -> finish(mount)));
    }
    history.audit(limits());
    new Audit(cluster, names, witness, snapshots, tally).run(limits());
  }

  private boolean isIdle() {
    for (CompletableFuture<Void> programs : working.values()) {
      if (!programs.isDone()) {
        return false;
      }
    }
    return true;
  }

  private Mount finish(Mount mount) throws IOException {
    names.deleted().forEach(mount.contents()::discard);
    for (long inode : names.linked()) {
      new Program(world, mount).finish(inode);
    }
    return mount;
  }

  private void startMount(int steps) {
    ContentSettings settings =
        new ContentSettings(
            chance.oneOf(List.of(0, 2000, 1 << 20)),
            chance.oneOf(List.of(3000, 1 << 20, 1 << 20)),
            chance.oneOf(List.of(0, 40, 300)),
            chance.oneOf(List.of(4, 4, 16)),
            Duration.ofMillis(200),
            Duration.ofSeconds(1),
            Duration.ofMillis(300));
    Duration patience = Duration.ofMillis(chance.oneOf(List.of(400, 2000, 10_000)));
    Mount mount = new Mount(cluster.client("mount" + lives++, patience), settings);
    history.serve(mount);
    SimulatedProcess process = mount.client().process();
    SimulatedProcess.Task<Mount> program =
        () -> {
          process.await(mount.session());
          for (int step = 0; step < steps; step++) {
            process.await(process.delay(Duration.ofNanos(chance.upTo(longestPause))));
            new Program(world, mount).step();
          }
          return mount;
        };
    mounts.add(mount);
    working.put(
        mount,
        Futures.all(
            Stream.generate(() -> process.spawn(program)).limit(chance.between(1, 2)).toList()));
  }

  private void crashMount() {
    tally.add("client crashes");
    Mount victim = chance.oneOf(mounts);
    victim.client().crash();
    mounts.remove(victim);
    working.remove(victim);
    startMount(STEPS_PER_PROGRAM / 2);
  }

  private void expireSession() {
    Mount mount = chance.oneOf(mounts);
    sessions.end(mount.client().name());
    mount.stopRenewing(Duration.ofNanos(chance.upTo(Duration.ofSeconds(3))));
  }

  private void fillDisks() {
    for (SimulatedNode node : cluster.nodes()) {
      node.blocks().setFull(chance.percent(70));
      loop.after(chance.upTo(Duration.ofSeconds(1)), () -> node.blocks().setFull(false));
    }
  }

  private void replaceCollector() {
    if (!collectors.isEmpty()) {
      collectors.remove(0).crash();
      startCollector();
    }
  }

  /** Rounds follow one another far faster than in service, to meet the writers' every step. */
  private void startCollector() {
    Client client = cluster.client("collector" + lives++, Duration.ofSeconds(2));
    SimulatedProcess process = client.process();
    Collector collector = client.collector(limits());
    collectors.add(client);
    process.spawn(
        () -> {
          while (true) {
            process.await(process.delay(Duration.ofNanos(chance.upTo(Duration.ofMillis(300)))));
            round(collector);
          }
        });
  }

  private void round(Collector collector) {
    try {
      tally.add("fragments swept under faults", collector.round().fragments());
      tally.add("rounds of collection under faults");
    } catch (IOException e) {
      tally.add("rounds of collection abandoned");
    }
  }

  private CollectionLimits limits() {
    return chance.percent(20)
        ? new CollectionLimits(chance.between(16, 40), chance.between(2, 20))
        : CollectionLimits.DEFAULT;
  }
}
