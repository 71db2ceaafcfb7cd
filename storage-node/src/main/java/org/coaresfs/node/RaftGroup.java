package org.coaresfs.node;

import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.coares.Coares;
import org.coaresfs.coares.replica.RegisterStore;
import org.coaresfs.consensus.disk.Witness;
import org.coaresfs.consensus.ratis.ConsensusServer;
import org.coaresfs.consensus.ratis.ServerSettings;
import org.coaresfs.namespace.client.ConsensusClient;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.past.SnapshotRecord;
import org.coaresfs.node.collection.Liveness;
import org.coaresfs.node.reconfig.Group;
import org.coaresfs.node.settings.Levels;
import org.coaresfs.protocol.KnownView;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.ViewConsensus;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.time.Waiter;

/** A node's Raft server, and its client of the whole group. Thread-safe, as both of them are. */
final class RaftGroup implements Group, AutoCloseable {
  private static final Duration VOTER_PATIENCE = Duration.ofMinutes(10);
  private static final Duration POLL = Duration.ofMillis(100);

  /** The port, once Raft has run here: the loss of its files must not pass for a first start. */
  private static final Bytes NOTE = Bytes.utf8("voted");

  private static final Bytes WITNESS = Bytes.utf8("witness");

  private final Host host;
  private final KnownView known;
  private final ConsensusServer server;
  private final ConsensusClient client;

  RaftGroup(Host host, KnownView known) {
    this.host = host;
    this.known = known;
    this.client = client(host, known);
    ServerSettings settings =
        new ServerSettings(
            host.id(),
            host.directory().consensus(),
            host.ports().raftAddress(),
            ServerSettings.DEFAULT_SNAPSHOT_ENTRIES,
            host.stores().space()::exhausted,
            host.takeOut(),
            host.settings().tls());
    this.server =
        new ConsensusServer(
            settings,
            known,
            host.transport(),
            new ConsensusServer.Starts() {
              @Override
              public boolean ranBefore() throws IOException {
                return host.stores().notes().get(NOTE).isPresent();
              }

              @Override
              public void before() throws IOException {
                host.ports().close();
              }

              @Override
              public void after() throws IOException {
                keep(NOTE, port());
              }

              @Override
              public Witness witness() throws IOException {
                return host.stores().notes().get(WITNESS).map(Witness::decode).orElse(Witness.NONE);
              }

              @Override
              public void note(Witness witness) throws IOException {
                keep(WITNESS, witness.encode());
              }
            });
  }

  private void keep(Bytes key, Bytes value) throws IOException {
    host.stores().notes().write(List.of(RegisterStore.Change.put(key, value)));
    Waiter.BLOCKING.await(host.stores().notes().sync());
  }

  /** For a new volume, which this node need not be in. */
  static Levels levels(Host host, View view) {
    return new Levels(host.peers(), host.scheduler(), client(host, new KnownView(view)));
  }

  private static ConsensusClient client(Host host, KnownView known) {
    return new ConsensusClient(
        host.transport(), host.scheduler(), known, Coares.DEFAULT_PATIENCE, Clock.systemUTC());
  }

  void start() throws IOException {
    Optional<Bytes> votedOn = host.stores().notes().get(NOTE);
    // Ratis never forgets a peer's address, not even that of a retired node which is added again.
    if (votedOn.isPresent() && !votedOn.get().equals(port())) {
      throw new IOException(
          "the node of "
              + host.directory().root()
              + " has voted on port "
              + votedOn.get().toUtf8()
              + "; give --listen or --advertise that port, or use an empty data directory");
    }
    server.start();
  }

  private Bytes port() {
    return Bytes.utf8(Integer.toString(host.settings().advertised().port()));
  }

  ViewConsensus views() {
    return client;
  }

  ConsensusClient client() {
    return client;
  }

  Liveness liveness() {
    return new NamespaceLiveness(client, host.scheduler(), Waiter.BLOCKING, Clock.systemUTC());
  }

  boolean isLeader() {
    return server.isLeader();
  }

  List<NodeId> voters() {
    return server.voters();
  }

  CompletableFuture<Bytes> handle(Bytes payload) {
    return server.handle(payload);
  }

  @Override
  public void awaitVoters() throws IOException {
    long wanted = known.get().current().index();
    long start = host.scheduler().nanoTime();
    while (Waiter.BLOCKING.await(client.votersConfiguration()) < wanted) {
      if (host.scheduler().nanoTime() - start > VOTER_PATIENCE.toNanos()) {
        throw new IOException(
            "the data has moved, but the Raft voters have not; keep the old nodes running,"
                + " see that the new ones are up, and run 'reconfigure' again");
      }
      Waiter.BLOCKING.await(host.scheduler().delay(POLL));
    }
  }

  @Override
  public Map<Long, String> names(List<Long> inodes) throws IOException {
    Set<Long> reclaimed = liveness().reclaimedAmong(inodes);
    Set<Long> kept =
        liveness().overview().settings().hasUndo() ? liveness().keptAmong(inodes) : Set.of();
    Map<Long, String> names = new HashMap<>();
    for (long inode : inodes) {
      if (!reclaimed.contains(inode) && !kept.contains(inode)) {
        names.put(
            inode,
            Waiter.BLOCKING
                .await(client.pathOf(new InodeId(inode)))
                .map(Bytes::toUtf8)
                .orElse("inode " + inode));
      }
    }
    return names;
  }

  @Override
  public List<SnapshotRecord> snapshotsAfter(long revision) throws IOException {
    return liveness().overview().settings().hasUndo()
        ? liveness().snapshotsAfter(revision)
        : List.of();
  }

  @Override
  public void close() throws IOException {
    server.close();
  }
}
