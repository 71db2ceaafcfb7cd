package org.coaresfs.node.repair;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import org.coaresfs.coares.Coares;
import org.coaresfs.coares.block.BlockMissingException;
import org.coaresfs.coares.dap.Fragments;
import org.coaresfs.coares.placement.Placement;
import org.coaresfs.coares.quorum.UnavailableException;
import org.coaresfs.coares.replica.BlockStore;
import org.coaresfs.coares.replica.Replica;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.Fragment;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.time.Waiter;

/**
 * Fetches what this node should hold and does not. Its only state is the count of what is under
 * way.
 */
final class Restorer {
  private static final int LANES = 8;

  private final Replica replica;
  private final BlockStore blocks;
  private final Coares coares;
  private final Waiter waiter;
  private final Predicate<BlockId> justSwept;
  private final AtomicLong lacking = new AtomicLong();

  Restorer(
      Replica replica,
      BlockStore blocks,
      Coares coares,
      Waiter waiter,
      Predicate<BlockId> justSwept) {
    this.replica = replica;
    this.blocks = blocks;
    this.coares = coares;
    this.waiter = waiter;
    this.justSwept = justSwept;
  }

  /** How many of the holdings that are being looked at are still to be fetched. */
  long lacking() {
    return lacking.get();
  }

  Repair.Report restore(View view, List<Holding> holdings, Repair.Pace pace) throws IOException {
    List<RegisterKey> registers = new ArrayList<>();
    List<FragmentId> fragments = new ArrayList<>();
    for (Holding holding : holdings) {
      if (holding instanceof Holding.Register register && isBehind(view, register)) {
        registers.add(register.key());
      } else if (holding instanceof Holding.Block block && !justSwept.test(block.id())) {
        lackingFragment(view, block.id()).ifPresent(fragments::add);
      }
    }
    long count = (long) registers.size() + fragments.size();
    lacking.addAndGet(count);
    try {
      waiter.await(Futures.forEach(registers, LANES, key -> coares.strict(key).rewrite()));
      Repair.Report report = new Repair.Report(registers.size(), 0, 0);
      for (List<FragmentId> batch : Futures.batches(fragments, LANES)) {
        report = report.plus(restoreFragments(view, batch, pace));
      }
      return report;
    } finally {
      lacking.addAndGet(-count);
    }
  }

  private boolean isBehind(View view, Holding.Register register) throws IOException {
    return Placement.holds(view.newest(), register.key(), replica.id())
        && register.tag().isAbove(replica.strictTag(register.key()));
  }

  private Optional<FragmentId> lackingFragment(View view, BlockId block) throws IOException {
    Optional<FragmentId> own = Placement.fragmentOn(view.newest(), block, replica.id());
    return own.isPresent() && !blocks.holds(own.get()) ? own : Optional.empty();
  }

  private Repair.Report restoreFragments(View view, List<FragmentId> ids, Repair.Pace pace)
      throws IOException {
    List<CompletableFuture<Bytes>> values =
        ids.stream().map(id -> coares.blocks().getFromLiveNodes(id.block())).toList();
    List<CompletableFuture<Boolean>> puts = new ArrayList<>();
    long bytes = 0;
    long unreadable = 0;
    for (int i = 0; i < ids.size(); i++) {
      try {
        Bytes value = waiter.await(values.get(i));
        Fragment fragment = Fragments.encode(view.newest().scheme(), value).get(ids.get(i).index());
        puts.add(replica.restore(ids.get(i), fragment));
        bytes += value.length();
      } catch (BlockMissingException e) {
        unreadable++;
      }
    }
    if (waiter.await(Futures.collect(puts)).contains(false)) {
      throw new UnavailableException("the configuration changed during repair; try again");
    }
    pace.spend(bytes);
    return new Repair.Report(0, puts.size(), unreadable);
  }
}
