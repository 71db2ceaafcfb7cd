package org.coaresfs.node.repair;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.coaresfs.coares.Coares;
import org.coaresfs.coares.quorum.UnavailableException;
import org.coaresfs.coares.replica.BlockStore;
import org.coaresfs.coares.replica.RegisterStore;
import org.coaresfs.coares.replica.Replica;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.Tag;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;
import org.coaresfs.protocol.message.KeyKind;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.message.Service;
import org.coaresfs.protocol.time.Scheduler;
import org.coaresfs.protocol.time.Waiter;
import org.coaresfs.protocol.transport.NodeException;
import org.coaresfs.protocol.transport.Transport;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One node's repair. It follows its peers' recent writes, so that after an absence it fetches only
 * what it missed, and compares whole inventories only when those lists cannot cover it. Every
 * method blocks. {@link #catchUp} belongs to one thread; the others are thread-safe.
 */
public final class Repair {
  private static final Logger LOG = LoggerFactory.getLogger(Repair.class);
  private static final int RECENT_WRITES = 100_000;

  /** Slows background work down, by blocking. */
  public interface Pace {
    Pace UNLIMITED = bytes -> {};

    void spend(long bytes) throws IOException;
  }

  /**
   * What was fetched.
   *
   * @param unreadable blocks that a peer has a part of but that cannot be read, such as the remains
   *     of an unfinished upload
   */
  public record Report(long registers, long fragments, long unreadable) {
    public static final Report NOTHING = new Report(0, 0, 0);

    public Report plus(Report other) {
      return new Report(
          registers + other.registers, fragments + other.fragments, unreadable + other.unreadable);
    }
  }

  private final Replica replica;
  private final RegisterStore registers;
  private final Coares coares;
  private final Transport transport;
  private final Waiter waiter;
  private final RecentWrites recent;
  private final Restorer restorer;
  private volatile boolean caughtUp;

  /**
   * Starts to note the replica's writes. The client is the node's own.
   *
   * @param justSwept blocks that collection has just deleted here, which are not fetched back
   */
  public Repair(
      Replica replica,
      RegisterStore registers,
      BlockStore blocks,
      Coares coares,
      Transport transport,
      Scheduler scheduler,
      Waiter waiter,
      Predicate<BlockId> justSwept) {
    this.replica = replica;
    this.registers = registers;
    this.coares = coares;
    this.transport = transport;
    this.waiter = waiter;
    this.recent = new RecentWrites(scheduler, RECENT_WRITES);
    this.restorer = new Restorer(replica, blocks, coares, waiter, justSwept);
    replica.addListener(recent);
  }

  /** Whether the last {@link #catchUp} ran to its end. */
  public boolean isCaughtUp() {
    return caughtUp;
  }

  /** How many registers and fragments the node has found that it lacks, and is fetching now. */
  public long lacking() {
    return restorer.lacking();
  }

  /**
   * Fetches what the peers that answer have been sent and this node has not. Call it every few
   * seconds: with nothing new it costs one small call to each peer. During a reconfiguration it
   * does nothing.
   */
  public Report catchUp(Pace pace) throws IOException {
    Optional<View> view = settledView();
    if (view.isEmpty()) {
      return Report.NOTHING;
    }
    boolean finished = false;
    try {
      Report report = new CatchUp(view.get(), peers(view.get(), pace), registers).run();
      finished = true;
      return report;
    } catch (NodeException | UnavailableException e) {
      if (!NodeException.is(NodeException.Kind.BUSY, e) && replica.view().equals(view)) {
        throw e;
      }
      // A reconfiguration or a collection has overtaken this pass, and the next one starts over.
      LOG.debug("Repair gives way: {}", e.getMessage());
      return Report.NOTHING;
    } finally {
      caughtUp = finished;
    }
  }

  /**
   * Has a member, which may be this node, compare all that it holds with its peers and fetch the
   * rest.
   */
  public CompletableFuture<Report> compareOn(Member member) {
    return transport
        .call(member, Service.REPAIR, new RepairCall.CompareNow().encode())
        .thenApply(
            reply ->
                Decoder.decode(reply, in -> new Report(in.natural(), in.natural(), in.natural())));
  }

  /**
   * Answers a {@link Service#REPAIR} call. The one from {@link #compareOn} takes as long as the
   * repair.
   */
  public Bytes serve(Bytes payload) throws IOException {
    RepairCall call = RepairCall.decode(payload);
    if (call instanceof RepairCall.Changes changes) {
      RepairPage page = recent.after(changes.after());
      return new RepairPage(withTags(page.holdings()), page.next(), page.gap(), page.more())
          .encode();
    } else if (call instanceof RepairCall.Inventory inventory) {
      return inventory(inventory).encode();
    }
    View view =
        settledView()
            .orElseThrow(
                () ->
                    new NodeException(
                        NodeException.Kind.BUSY,
                        "it is no member, or a reconfiguration is pending; let that finish first"));
    Report report = new CatchUp(view, peers(view, Pace.UNLIMITED), registers).compareAll();
    return new Encoder()
        .varint(report.registers())
        .varint(report.fragments())
        .varint(report.unreadable())
        .toBytes();
  }

  private RepairPage inventory(RepairCall.Inventory call) throws IOException {
    View view =
        replica
            .view()
            .orElseThrow(
                () -> new NodeException(NodeException.Kind.WRONG_VOLUME, "it is in no volume"));
    if (!view.newest().contains(replica.id())) {
      throw new NodeException(NodeException.Kind.BUSY, "it is leaving the volume; try again");
    }
    KeyKind kind = call.blocks() ? KeyKind.WRITE_ONCE : KeyKind.STRICT;
    Reply reply =
        waiter.await(
            replica.handle(
                new Request.ListKeys(
                    view.revision(), view.newest().index(), kind, call.after(), RepairPage.SIZE)));
    if (!(reply instanceof Reply.Keys keys)) {
      throw new NodeException(NodeException.Kind.BUSY, "its view has just changed; try again");
    }
    List<Holding> holdings =
        keys.keys().stream()
            .<Holding>map(
                key ->
                    call.blocks()
                        ? new Holding.Block(BlockId.fromBytes(key))
                        : new Holding.Register(new RegisterKey(key), Tag.ZERO))
            .toList();
    return new RepairPage(
        withTags(holdings), Cursor.NONE, false, holdings.size() == RepairPage.SIZE);
  }

  private List<Holding> withTags(List<Holding> holdings) throws IOException {
    List<Holding> tagged = new ArrayList<>();
    for (Holding holding : holdings) {
      tagged.add(
          holding instanceof Holding.Register register
              ? new Holding.Register(register.key(), replica.strictTag(register.key()))
              : holding);
    }
    return tagged;
  }

  private Optional<View> settledView() {
    replica.view().ifPresent(coares.knownView()::learn);
    return replica.view().filter(view -> view.pending().isEmpty() && view.contains(replica.id()));
  }

  private List<Peer> peers(View view, Pace pace) {
    return view.members().stream()
        .filter(member -> !member.id().equals(replica.id()))
        .map(
            member ->
                new Peer(
                    member, transport, waiter, holdings -> restorer.restore(view, holdings, pace)))
        .toList();
  }
}
