package org.coaresfs.consensus.crash;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.coaresfs.consensus.ratis.ConsensusServer;
import org.coaresfs.consensus.ratis.ServerSettings;
import org.coaresfs.consensus.ratis.Standing;
import org.coaresfs.namespace.client.ConsensusClient;
import org.coaresfs.namespace.names.FileType;
import org.coaresfs.namespace.names.Namespace;
import org.coaresfs.namespace.names.NewInode;
import org.coaresfs.namespace.testing.Calls;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.BlockSizes;
import org.coaresfs.protocol.KnownView;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.VolumeId;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.time.SystemScheduler;
import org.coaresfs.protocol.transport.NodeException;
import org.coaresfs.protocol.transport.Transport;

/**
 * Three real servers and their client, in the directory of a run. They are the same three in every
 * run, so each run needs a network of its own.
 */
final class Voters implements Transport, AutoCloseable {
  static final List<Integer> ALL = List.of(0, 1, 2);
  static final int SNAPSHOT_ENTRIES = 16;
  static final Duration PATIENCE = Duration.ofSeconds(45);

  private static final String HOST = "127.0.0.1";
  private static final Scheme SCHEME = Scheme.replica(1);
  private static final View FIRST =
      View.first(
          new VolumeId(7), BlockSizes.DEFAULT, ALL.stream().map(Voters::member).toList(), SCHEME);

  private record Node(KnownView known, ConsensusServer server) {}

  /** As a node does, notes durably that Raft has run, so that missing files count as a loss. */
  private record Flag(Path file) implements ConsensusServer.Starts {
    @Override
    public boolean ranBefore() {
      return Files.exists(file);
    }

    @Override
    public void after() throws IOException {
      if (!ranBefore()) {
        try (FileChannel flag = FileChannel.open(Files.createFile(file))) {
          flag.force(true);
        }
      }
    }
  }

  private final Path run;
  private final SystemScheduler scheduler = new SystemScheduler();
  private final Map<Member, Node> running = new ConcurrentHashMap<>();
  private final Queue<IOException> failures = new ConcurrentLinkedQueue<>();
  private final ConsensusClient client = client(PATIENCE);

  /** Calls to the nodes wait for this. */
  private volatile CompletableFuture<?> gate = completedFuture(null);

  Voters(Path run) {
    this.run = run;
  }

  static String directory(int node) {
    return "node" + node;
  }

  static List<Integer> others(int node) {
    return ALL.stream().filter(other -> other != node).toList();
  }

  private static Member member(int node) {
    return new Member(new NodeId(node + 1), new Address(HOST, 7000 + 2 * node));
  }

  void start(List<Integer> nodes) throws IOException {
    for (int node : nodes) {
      Member member = member(node);
      ServerSettings settings =
          new ServerSettings(
              member.id(),
              Files.createDirectories(run.resolve(directory(node))),
              new InetSocketAddress(HOST, member.address().port() + 1),
              SNAPSHOT_ENTRIES,
              () -> false,
              failures::add,
              Optional.empty());
      KnownView known = new KnownView(FIRST);
      ConsensusServer server =
          new ConsensusServer(settings, known, this, new Flag(settings.directory().resolve("ran")));
      running.put(member, new Node(known, server));
      server.start();
    }
  }

  void stop(List<Integer> nodes) throws IOException {
    for (int node : nodes) {
      Node stopped = running.remove(member(node));
      if (stopped != null) {
        stopped.server().close();
      }
    }
  }

  ConsensusClient client(Duration patience) {
    return new ConsensusClient(this, scheduler, new KnownView(FIRST), patience, Clock.systemUTC());
  }

  Namespace names() {
    return client.namespace();
  }

  Standing standing(int node) {
    return running.get(member(node)).server().standing();
  }

  Optional<Integer> leader() {
    return ALL.stream()
        .filter(node -> running.containsKey(member(node)))
        .filter(node -> running.get(member(node)).server().isLeader())
        .findAny();
  }

  /** Waits for a leader, and notes it among the receipts. */
  int awaitLeader() {
    int leader = until("a leader is elected", this::leader, Optional::isPresent).orElseThrow();
    Standing standing = standing(leader);
    if (standing.role() == Standing.Role.LEADER) {
      Receipts.note(run, "leader " + leader + " " + standing.term());
    }
    return leader;
  }

  /** Returns once the node counts again, and has applied all that is committed now. */
  void awaitCaughtUp(int node) {
    long index = client.summary().join().index();
    until(
        "node " + node + " catches up",
        () -> standing(node),
        now ->
            now.appliedChange() >= index
                && now.role() != Standing.Role.REBUILDING
                && !now.damaged());
  }

  /** Makes the node the only voter, and stops the others. */
  void leaveAllTo(int node) throws IOException {
    View pending =
        client.propose(client.read().join().propose(List.of(member(node)), SCHEME)).join();
    long index = client.propose(pending.finalized()).join().current().index();
    until(
        "node " + node + " is the only voter",
        () -> client.votersConfiguration().join(),
        moved -> moved == index);
    stop(others(node));
  }

  CompletableFuture<Long> create(String name) {
    return create(name, client);
  }

  CompletableFuture<Long> create(String name, ConsensusClient through) {
    Receipts.note(run, "creating " + name);
    NewInode symlink = new NewInode(FileType.SYMLINK, Calls.ACCESS, 0, Receipts.targetOf(name));
    return through
        .namespace()
        .create(Calls.at(name), symlink, true)
        .thenApply(
            change -> {
              long inode = change.subject().id().value();
              Receipts.note(run, "created " + name + " " + inode);
              return inode;
            });
  }

  /** The calls arrive at once, and so share a few large entries. */
  void createTogether(List<String> names) {
    gate = new CompletableFuture<>();
    CompletableFuture<?> all = Futures.all(names.stream().map(this::create).toList());
    gate.complete(null);
    all.join();
  }

  void remove(String name) {
    Receipts.note(run, "removing " + name);
    names().unlink(Calls.at(name)).join();
    Receipts.note(run, "removed " + name);
  }

  <T> T until(String what, Callable<T> value, Predicate<T> wanted) {
    return await(what)
        .atMost(PATIENCE)
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(20))
        .pollInSameThread()
        .dontCatchUncaughtExceptions()
        .failFast(() -> assertThat(failures).as("faults that end a node").isEmpty())
        .until(value, wanted);
  }

  @Override
  public CompletableFuture<Reply> call(Member to, Request request) {
    return gate.thenCompose(open -> deliver(to, request));
  }

  private CompletableFuture<Reply> deliver(Member to, Request request) {
    Node node = running.get(to);
    if (node == null) {
      return failedFuture(new NodeException(NodeException.Kind.UNREACHABLE, to + " is down"));
    } else if (request instanceof Request.ServiceCall call) {
      return Futures.start(() -> node.server().handle(call.payload()))
          .thenApply(Reply.ServiceReply::new);
    } else if (request instanceof Request.Learn learn) {
      node.known().learn(learn.view());
    }
    return completedFuture(new Reply.Done());
  }

  @Override
  public void onAnnouncement(Consumer<View> listener) {}

  @Override
  public void close() throws IOException {
    stop(ALL);
    scheduler.close();
    assertThat(failures).as("faults that end a node").isEmpty();
  }
}
