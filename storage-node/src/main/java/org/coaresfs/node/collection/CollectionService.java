package org.coaresfs.node.collection;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.coaresfs.coares.register.StrictValue;
import org.coaresfs.coares.replica.BlockStore;
import org.coaresfs.coares.replica.Replica;
import org.coaresfs.coares.replica.SnapshotPage;
import org.coaresfs.fragmentation.index.Entry;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.fragmentation.index.FileTimes;
import org.coaresfs.fragmentation.index.GenesisBlock;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.MalformedException;
import org.coaresfs.protocol.message.Service;
import org.coaresfs.protocol.time.Scheduler;
import org.coaresfs.protocol.transport.NodeException;

/**
 * A node's part in collection. Like the replica, it uses the stores on the caller's thread, for a
 * bounded batch at a time. Thread-safe.
 */
public final class CollectionService {

  private final Replica replica;
  private final BlockStore blocks;
  private final Occupancy occupancy;
  private final RecentSweeps recent;

  /** Serves a replica and the block store under it. */
  public CollectionService(Replica replica, BlockStore blocks, Scheduler scheduler) {
    this.replica = replica;
    this.blocks = blocks;
    this.occupancy = new Occupancy(scheduler);
    this.recent = new RecentSweeps(scheduler);
  }

  /**
   * Whether repair should leave a block alone. Nodes are swept one after another, so it would fetch
   * garbage back from the next, and stamp it afresh. Should the block be live, a later round copies
   * it.
   */
  public boolean justSwept(BlockId block) {
    return recent.contains(block);
  }

  /** Answers the payload of a call to {@link Service#COLLECTION}. */
  public CompletableFuture<Bytes> handle(Bytes payload) {
    try {
      return serve(MessageCodec.decode(payload)).thenApply(MessageCodec::encode);
    } catch (MalformedException e) {
      return failedFuture(
          new NodeException(NodeException.Kind.INVALID, String.valueOf(e.getMessage()), e));
    } catch (IOException e) {
      return failedFuture(e);
    }
  }

  private CompletableFuture<Message> serve(Message call) throws IOException {
    if (call instanceof Message.Probe probe) {
      return completedFuture(new Message.Occupied(occupancy.isTakenBeside(probe.driver())));
    } else if (call instanceof Message.Working working) {
      occupancy.heard(working.driver(), working.epoch());
      return completedFuture(new Message.Done());
    } else if (call instanceof Message.ReadRoots read) {
      return roots(read, Message.SizedRoots::roots);
    } else if (call instanceof Message.ReadSizedRoots sized) {
      return roots(sized.read(), roots -> roots);
    } else if (call instanceof Message.Forget forget) {
      for (long inode : forget.inodes()) {
        replica.deleteStrict(RegisterKey.of(inode));
      }
      return completedFuture(new Message.Done());
    } else if (call instanceof Message.Sweep sweep) {
      return completedFuture(sweep(sweep));
    } else if (call instanceof Message.Name name) {
      return completedFuture(name(name.prefixes()));
    } else if (call instanceof Message.Finish finish) {
      return finish(finish.epoch());
    }
    throw new MalformedException("an answer was sent as a collection call");
  }

  private Optional<View> viewAt(long revision) {
    return replica.view().filter(view -> view.revision() == revision && view.pending().isEmpty());
  }

  private CompletableFuture<Message> roots(
      Message.ReadRoots read, Function<Message.SizedRoots, Message> answer) {
    Optional<View> view = viewAt(read.revision());
    if (view.isEmpty()) {
      return completedFuture(new Message.Overtaken());
    }

    return replica
        .snapshotPage(view.get().epoch(), read.after(), read.limit())
        .thenApply(
            page ->
                page.filter(found -> isLike(found.takenIn(), view.get()))
                    .map(found -> answer.apply(roots(found.registers())))
                    .orElseGet(Message.Overtaken::new));
  }

  /** Whether nothing but snapshots' cuts lies between two views of one epoch. */
  private static boolean isLike(View earlier, View later) {
    return earlier.pending().isEmpty() && earlier.current().index() == later.current().index();
  }

  private static Message.SizedRoots roots(List<SnapshotPage.Register> registers) {
    List<Integer> lengths = new ArrayList<>();
    List<Message.Root> roots = new ArrayList<>();
    Optional<Bytes> next = Optional.empty();
    for (SnapshotPage.Register register : registers) {
      OptionalLong inode = register.key().number();
      if (inode.isPresent() && inode.getAsLong() >= 0) {
        Bytes genesis = StrictValue.decode(register.value()).payload();
        roots.add(new Message.Root(inode.getAsLong(), withoutData(genesis)));
        lengths.add(genesis.length());
      }
      next = Optional.of(register.key().bytes());
    }
    return new Message.SizedRoots(new Message.Roots(roots, next), lengths);
  }

  /** Small files live in their genesis blocks, and their bytes need not travel to the driver. */
  private static Bytes withoutData(Bytes genesis) {
    try {
      List<Entry> naming =
          GenesisBlock.decode(genesis).root().stream()
              .filter(entry -> !(entry instanceof Extent.Inline || entry instanceof Extent.Hole))
              .toList();
      return naming.isEmpty()
          ? Bytes.EMPTY
          : new GenesisBlock(0, 0, FileTimes.NONE, naming).encode();
    } catch (MalformedException e) {
      // The driver meets the same error, and knows whether the file still matters.
      return genesis;
    }
  }

  /**
   * The view may change during the batch. That is safe: whatever a later commit names is marked, or
   * is stamped afresh on a quorum, and the store compares the stamp as it deletes.
   */
  private Message sweep(Message.Sweep sweep) throws IOException {
    Optional<View> view = viewAt(sweep.revision());
    if (view.isEmpty()) {
      return new Message.Overtaken();
    }

    long stampedBefore = view.get().epoch() - 1;
    Map<Long, Integer> marked = new HashMap<>();
    for (int index = 0; index < sweep.marked().size(); index++) {
      marked.put(sweep.marked().get(index), index);
    }
    BitSet held = new BitSet();
    long fragments = 0;
    long bytes = 0;
    Optional<FragmentId> next = Optional.empty();
    for (BlockStore.Entry entry : blocks.list(sweep.after(), sweep.limit())) {
      long prefix = Marks.prefix(entry.id().block());
      if (prefix > sweep.last()) {
        next = Optional.empty();
        break;
      }
      Integer mark = marked.get(prefix);
      if (mark != null) {
        held.set(mark);
      } else if (blocks.delete(entry.id(), stampedBefore)) {
        recent.add(entry.id().block());
        fragments++;
        bytes += entry.length();
      }
      next = Optional.of(entry.id());
    }
    return new Message.Swept(fragments, bytes, Bytes.wrap(held.toByteArray()), next);
  }

  private Message name(List<Long> prefixes) throws IOException {
    List<BlockId> found = new ArrayList<>();
    for (long prefix : prefixes) {
      for (BlockStore.Entry entry : blocks.list(Marks.before(prefix), 1)) {
        if (Marks.prefix(entry.id().block()) == prefix) {
          found.add(entry.id().block());
        }
      }
    }
    return new Message.Named(found);
  }

  private CompletableFuture<Message> finish(long epoch) {
    replica.releaseSnapshot(epoch);
    occupancy.finished(epoch);
    return blocks.sync().thenApply(done -> new Message.Done());
  }
}
