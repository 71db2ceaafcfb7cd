package org.coaresfs.simulator.cluster;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.coares.Coares;
import org.coaresfs.coares.replica.Replica;
import org.coaresfs.coares.replica.ReplicaListener;
import org.coaresfs.node.collection.CollectionService;
import org.coaresfs.node.repair.Repair;
import org.coaresfs.node.snapshot.CutService;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.KnownView;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.Tag;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.transport.Transport;
import org.coaresfs.simulator.disk.SimulatedBlockStore;
import org.coaresfs.simulator.disk.SimulatedRegisterStore;
import org.coaresfs.simulator.network.SimulatedNetwork;
import org.coaresfs.simulator.time.EventLoop;
import org.coaresfs.simulator.time.SimulatedProcess;
import org.jspecify.annotations.Nullable;

/** A storage node: its disks, and while it runs, the product's code over them. */
public final class SimulatedNode {
  private static final Duration LONGEST_DROP_DELAY = Duration.ofMillis(50);

  private static final Duration REPAIR_PAUSE = Duration.ofSeconds(3);

  private final EventLoop loop;
  private final SimulatedNetwork network;
  private final Member member;
  private final SimulatedRegisterStore registers;
  private final SimulatedBlockStore blocks;
  private SimulatedProcess process;
  private Replica replica;
  private CollectionService collection;
  private CutService cuts;
  private @Nullable View repairsFrom;
  private @Nullable Repair repair;

  SimulatedNode(EventLoop loop, SimulatedNetwork network, String name) {
    this.loop = loop;
    this.network = network;
    this.member = new Member(new NodeId(loop.chance().anyLong() | 1), new Address(name, 1));
    this.registers = new SimulatedRegisterStore(loop);
    this.blocks = new SimulatedBlockStore(loop);
    this.process = new SimulatedProcess(loop, name);
    this.replica = boot();
    this.collection = new CollectionService(replica, blocks, process);
    this.cuts = new CutService(replica, process, Runnable::run);
  }

  public String name() {
    return member.address().host();
  }

  public Member member() {
    return member;
  }

  public SimulatedRegisterStore registers() {
    return registers;
  }

  public SimulatedBlockStore blocks() {
    return blocks;
  }

  public Replica replica() {
    return replica;
  }

  public void setUsualSync(Duration longest) {
    registers.setUsualSync(longest);
    blocks.setUsualSync(longest);
  }

  public boolean isUp() {
    return process.isAlive();
  }

  /** Cuts the power, if it is on. */
  public void crash() {
    if (isUp()) {
      process.crash();
      network.unlisten(process);
      registers.crash();
      blocks.crash();
    }
  }

  /** Starts the node on what its disks kept, if it is down. */
  public void start() {
    if (!isUp()) {
      process = new SimulatedProcess(loop, name());
      replica = boot();
      collection = new CollectionService(replica, blocks, process);
      cuts = new CutService(replica, process, Runnable::run);
      startRepair();
    }
  }

  /**
   * Has the node run repair from now on, also after restarts. It must be in the volume to do any.
   */
  void enableRepair(View first) {
    repairsFrom = first;
    startRepair();
  }

  /** The tag of the node's copy of a strict register. */
  public Tag tagOf(RegisterKey key) {
    try {
      return replica.strictTag(key);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Another replica over the same disks, in the view that they hold now. */
  public Replica openReplica() {
    try {
      return new Replica(member.id(), registers, blocks);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Replica boot() {
    SimulatedProcess life = process;
    Replica opened = openReplica();

    opened.addListener(
        new ReplicaListener() {
          @Override
          public void onView(View view) {
            network.announce(life, view);
            life.after(loop.chance().upTo(LONGEST_DROP_DELAY), () -> dropRetired(opened));
          }
        });
    network.listen(
        life,
        member.id(),
        request ->
            request instanceof Request.ServiceCall call
                ? serve(call).thenApply(Reply.ServiceReply::new)
                : opened.handle(request));
    life.after(0, () -> dropRetired(opened));
    return opened;
  }

  private CompletableFuture<Bytes> serve(Request.ServiceCall call) {
    return switch (call.service()) {
      case COLLECTION -> collection.handle(call.payload());
      case SNAPSHOT -> cuts.handle(call.payload());
      default -> process.spawn(() -> requireNonNull(repair).serve(call.payload()));
    };
  }

  private void startRepair() {
    View first = repairsFrom;
    if (first == null) {
      return;
    }
    SimulatedProcess life = process;
    Transport transport = network.connect(life);
    Coares coares =
        new Coares(
            transport, life, new KnownView(replica.view().orElse(first)), Duration.ofSeconds(2));
    Repair started =
        new Repair(
            replica, registers, blocks, coares, transport, life, life, collection::justSwept);
    repair = started;
    life.after(loop.chance().upTo(REPAIR_PAUSE), () -> catchUp(life, started));
  }

  /** A pass that fails is simply followed by the next, as on a real node. */
  private static void catchUp(SimulatedProcess life, Repair repair) {
    life.spawn(() -> repair.catchUp(Repair.Pace.UNLIMITED))
        .whenComplete(
            (report, failure) -> life.schedule(REPAIR_PAUSE, () -> catchUp(life, repair)));
  }

  private static void dropRetired(Replica replica) {
    try {
      replica.dropRetired();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
