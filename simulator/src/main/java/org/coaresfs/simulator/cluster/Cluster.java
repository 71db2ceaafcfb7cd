package org.coaresfs.simulator.cluster;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.coares.Coares;
import org.coaresfs.coares.placement.Placement;
import org.coaresfs.coares.quorum.UnavailableException;
import org.coaresfs.coares.reconfig.Supervisor;
import org.coaresfs.namespace.client.ConsensusClient;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.BlockSizes;
import org.coaresfs.protocol.Configuration;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.KnownView;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.VolumeId;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.transport.Transport;
import org.coaresfs.simulator.history.Violation;
import org.coaresfs.simulator.network.SimulatedNetwork;
import org.coaresfs.simulator.time.EventLoop;
import org.coaresfs.simulator.time.SimulatedProcess;
import org.jspecify.annotations.Nullable;

/** Nodes named a, b, c and so on, and a volume on some of them. The running thread owns it. */
public final class Cluster implements AutoCloseable {
  /** Tiny, so that a file of a few kilobytes has many blocks and a deep index. */
  private static final BlockSizes BLOCK_SIZES = new BlockSizes(96, 192, 384);

  private static final Duration LONGEST_WAIT = Duration.ofMinutes(10);

  private final EventLoop loop;
  private final SimulatedNetwork network;
  private final List<SimulatedNode> nodes = new ArrayList<>();
  private final OrderedLog consensus;

  /** Starts the nodes, and a volume whose members are given as letters. */
  public Cluster(EventLoop loop, int size, String members, Scheme scheme) {
    this.loop = loop;
    this.network = new SimulatedNetwork(loop);
    for (int i = 0; i < size; i++) {
      nodes.add(new SimulatedNode(loop, network, Character.toString('a' + i)));
    }
    View first = View.first(new VolumeId(1), BLOCK_SIZES, members(members), scheme);
    this.consensus = new OrderedLog(loop, network, first);
    await(Futures.all(nodes(members).stream().map(node -> node.replica().learn(first)).toList()));
  }

  /** Three to seven nodes, and a volume in any layout that fits them. */
  public static Cluster random(EventLoop loop) {
    int size = loop.chance().between(3, 7);
    Layout layout = Layout.random(loop.chance(), size);
    return new Cluster(loop, size, layout.members(), layout.scheme());
  }

  public EventLoop loop() {
    return loop;
  }

  public SimulatedNetwork network() {
    return network;
  }

  public OrderedLog consensus() {
    return consensus;
  }

  public List<SimulatedNode> nodes() {
    return List.copyOf(nodes);
  }

  public List<SimulatedNode> nodes(String letters) {
    return letters.chars().mapToObj(letter -> nodes.get(letter - 'a')).toList();
  }

  /** The members of the configuration that was finalized last. */
  public List<SimulatedNode> currentNodes() {
    return nodes.stream()
        .filter(node -> consensus.decided().current().contains(node.member().id()))
        .toList();
  }

  public SimulatedNode node(String letter) {
    return nodes(letter).get(0);
  }

  public List<Member> members(String letters) {
    return nodes(letters).stream().map(SimulatedNode::member).toList();
  }

  /** Has every node run repair from now on. */
  public void enableRepair() {
    nodes.forEach(node -> node.enableRepair(consensus.decided()));
  }

  public Client client(String name) {
    return client(name, Coares.DEFAULT_PATIENCE);
  }

  /** Starts a process that knows the view decided last, and every node's address. */
  public Client client(String name, Duration patience) {
    SimulatedProcess process = new SimulatedProcess(loop, name);
    Transport transport = network.connect(process);
    List<Address> seeds = nodes.stream().map(node -> node.member().address()).toList();
    KnownView known = new KnownView(consensus.decided());
    Coares coares = new Coares(transport, process, known, patience, seeds);
    Transport toLog = OrderedLog.through(transport, () -> true);
    return new Client(
        process,
        transport,
        coares,
        new ConsensusClient(toLog, process, known, patience, process.clock()));
  }

  /** Runs the simulation until the future is done, and gives its value or throws its failure. */
  public <T extends @Nullable Object> T await(CompletableFuture<T> future) {
    if (!loop.runUntil(future::isDone, LONGEST_WAIT)) {
      throw new Violation("liveness", "an operation has not ended after " + LONGEST_WAIT);
    }
    return future.join();
  }

  /** Whether the disks of the current configuration, up or down, hold enough of the block. */
  public boolean stores(BlockId block) {
    return fragmentsOf(block) >= consensus.decided().current().scheme().k();
  }

  /** How many of the block's fragments are where the current configuration places them. */
  public int fragmentsOf(BlockId block) {
    Configuration current = consensus.decided().current();
    int held = 0;
    for (SimulatedNode node : nodes) {
      Optional<FragmentId> due = Placement.fragmentOn(current, block, node.member().id());
      held += due.filter(node.blocks()::holds).isPresent() ? 1 : 0;
    }
    return held;
  }

  /** An operator who lets a reconfiguration finish only if waiting would bring no block back. */
  public Supervisor carefulOperator() {
    return unreadable ->
        unreadable.stream().anyMatch(this::stores)
            ? failedFuture(new UnavailableException("a block is on nodes that are away"))
            : completedFuture(null);
  }

  @Override
  public void close() {
    loop.close();
  }
}
