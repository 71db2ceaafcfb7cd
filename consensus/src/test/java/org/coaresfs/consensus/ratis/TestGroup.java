package org.coaresfs.consensus.ratis;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.ratis.util.FileUtils;
import org.coaresfs.consensus.disk.Witness;
import org.coaresfs.namespace.client.ConsensusClient;
import org.coaresfs.namespace.wire.Call;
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

/** Real Ratis servers on loopback. Calls to the nodes' own port stay within the process. */
final class TestGroup implements Transport, AutoCloseable {
  static final Duration PATIENCE = Duration.ofSeconds(90);
  private static final Scheme SCHEME = Scheme.parse("replica:1");

  private record Node(Member member, KnownView known, ConsensusServer server) {}

  final Queue<IOException> failures = new ConcurrentLinkedQueue<>();
  final Set<Integer> fullDisks = ConcurrentHashMap.newKeySet();
  volatile long snapshotEntries = ServerSettings.DEFAULT_SNAPSHOT_ENTRIES;
  volatile UnaryOperator<CompletableFuture<Reply>> replies = UnaryOperator.identity();

  /** An address of its own, so that groups can use the same ports. */
  private final String host =
      "127.%d.%d.1"
          .formatted(
              ThreadLocalRandom.current().nextInt(1, 255),
              ThreadLocalRandom.current().nextInt(256));

  private final Path root;
  private final SystemScheduler scheduler = new SystemScheduler();
  private final Map<Integer, Member> members = new ConcurrentHashMap<>();
  private final Map<Integer, Node> running = new ConcurrentHashMap<>();
  private final Set<Member> ran = ConcurrentHashMap.newKeySet();
  final Map<Member, Witness> witnesses = new ConcurrentHashMap<>();
  final Set<Member> elders = ConcurrentHashMap.newKeySet();
  private KnownView known;

  TestGroup(Path root) {
    this.root = root;
  }

  ConsensusClient found(int... nodes) throws IOException {
    ConsensusClient client = foundWithoutTheLast(nodes);
    start(nodes[nodes.length - 1]);
    return client;
  }

  ConsensusClient foundWithoutTheLast(int... nodes) throws IOException {
    known = new KnownView(View.first(new VolumeId(7), BlockSizes.DEFAULT, members(nodes), SCHEME));
    start(Arrays.copyOf(nodes, nodes.length - 1));
    return client(PATIENCE);
  }

  ConsensusClient client(Duration patience) {
    return new ConsensusClient(this, scheduler, known, patience, Clock.systemUTC());
  }

  void start(int... nodes) throws IOException {
    for (int node : nodes) {
      Member member = member(node);
      KnownView own = new KnownView(known.get());
      ServerSettings settings =
          new ServerSettings(
              member.id(),
              directory(node),
              new InetSocketAddress(host, member.address().port() + 1),
              snapshotEntries,
              () -> fullDisks.contains(node),
              failures::add,
              Optional.empty());
      ConsensusServer server = new ConsensusServer(settings, own, this, startsOf(member));
      running.put(node, new Node(member, own, server));
      server.start();
    }
  }

  /** Remembers outside the node's directory that it has run, as a node does in its index. */
  private ConsensusServer.Starts startsOf(Member member) {
    return new ConsensusServer.Starts() {
      @Override
      public boolean ranBefore() {
        return ran.contains(member);
      }

      @Override
      public void after() {
        ran.add(member);
      }

      @Override
      public Witness witness() {
        return witnesses.getOrDefault(member, Witness.NONE);
      }

      @Override
      public void note(Witness witness) {
        witnesses.put(member, witness);
      }
    };
  }

  /** Stops an idle node, and leaves its files as they were while it ran. */
  void crash(int node) throws IOException {
    Path image = root.resolve("image");
    Witness noted = witnesses.getOrDefault(member(node), Witness.NONE);
    copy(directory(node), image);
    stop(node);
    witnesses.put(member(node), noted);
    FileUtils.deleteFully(directory(node));
    Files.move(image, directory(node));
  }

  /** The working copy is left out, since no start reads it. */
  static void copy(Path from, Path to) throws IOException {
    Files.createDirectories(to);
    try (Stream<Path> entries = Files.list(from)) {
      for (Path entry : entries.filter(each -> !each.endsWith("state")).toList()) {
        if (Files.isDirectory(entry)) {
          copy(entry, to.resolve(entry.getFileName()));
        } else {
          Files.copy(entry, to.resolve(entry.getFileName()));
        }
      }
    }
  }

  /** Returns once the node votes, and has applied all that is committed now. */
  void awaitWhole(int node) {
    long change = client(PATIENCE).summary().join().index();
    until(
        () -> {
          Standing standing = server(node).standing();
          return standing.takesPart() && standing.appliedChange() >= change;
        });
  }

  void stop(int... nodes) throws IOException {
    for (int node : nodes) {
      running.remove(node).server().close();
    }
  }

  /** Gives a stopped node a new identity and an empty directory, at its old address. */
  void wipe(int node) {
    members.remove(node);
  }

  /** Decides a configuration, and returns when its members are the voters. */
  void reconfigure(int... nodes) {
    long index = decide(nodes);
    until(() -> client(PATIENCE).votersConfiguration().join() == index);
  }

  long decide(int... nodes) {
    ConsensusClient client = client(PATIENCE);
    View pending = client.propose(client.read().join().propose(members(nodes), SCHEME)).join();
    View last = client.propose(pending.finalized()).join();
    known.learn(last);
    return last.current().index();
  }

  int leader() {
    return await()
        .atMost(PATIENCE)
        .pollDelay(Duration.ZERO)
        .until(
            () -> running.keySet().stream().filter(node -> server(node).isLeader()).toList(),
            leaders -> leaders.size() == 1)
        .get(0);
  }

  /** Returns once the leader has exactly these voters. */
  void awaitVoters(int... nodes) {
    List<NodeId> wanted = members(nodes).stream().map(Member::id).sorted().toList();
    until(() -> server(leader()).voters().stream().sorted().toList().equals(wanted));
  }

  /** The last view that the node has heard of. */
  View view(int node) {
    return running.get(node).known().get();
  }

  ConsensusServer server(int node) {
    return running.get(node).server();
  }

  Path directory(int node) {
    return root.resolve(member(node).id().toString());
  }

  /** The node's files whose names begin so. */
  List<Path> files(int node, String prefix) throws IOException {
    List<Path> found = new ArrayList<>();
    Files.walkFileTree(
        directory(node),
        new SimpleFileVisitor<>() {
          @Override
          public FileVisitResult preVisitDirectory(Path folder, BasicFileAttributes attributes) {
            return visitFile(folder, attributes);
          }

          @Override
          public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
            if (file.getFileName().toString().startsWith(prefix)) {
              found.add(file);
            }
            return FileVisitResult.CONTINUE;
          }

          /** A running server deletes files as it goes. */
          @Override
          public FileVisitResult visitFileFailed(Path file, IOException gone) {
            return FileVisitResult.CONTINUE;
          }
        });
    return found;
  }

  Member member(int node) {
    return members.computeIfAbsent(
        node, unused -> new Member(NodeId.random(), new Address(host, 7000 + 2 * node)));
  }

  static void until(Callable<Boolean> condition) {
    await().atMost(PATIENCE).pollDelay(Duration.ZERO).pollInSameThread().until(condition);
  }

  @Override
  public CompletableFuture<Reply> call(Member to, Request request) {
    return running.values().stream()
        .filter(node -> node.member().equals(to))
        .findAny()
        .map(node -> replies.apply(Futures.start(() -> serve(node, request))))
        .orElseGet(
            () -> failedFuture(new NodeException(NodeException.Kind.UNREACHABLE, to + " is down")));
  }

  @Override
  public void onAnnouncement(Consumer<View> listener) {}

  @Override
  public void close() throws IOException {
    stop(running.keySet().stream().mapToInt(Integer::intValue).toArray());
    scheduler.close();
    assertThat(failures).isEmpty();
  }

  private CompletableFuture<Reply> serve(Node node, Request request) {
    if (request instanceof Request.ServiceCall call) {
      Call sent = Call.Envelope.decode(call.payload()).call();
      if (elders.contains(node.member())
          && (sent instanceof Call.Stand || sent instanceof Call.SubmitWhileAlive)) {
        return failedFuture(new NodeException(NodeException.Kind.INVALID, "an unknown call"));
      }
      return node.server().handle(call.payload()).thenApply(Reply.ServiceReply::new);
    } else if (request instanceof Request.Learn learn) {
      node.known().learn(learn.view());
    }
    return completedFuture(new Reply.Done());
  }

  private List<Member> members(int... nodes) {
    return Arrays.stream(nodes).mapToObj(this::member).toList();
  }
}
