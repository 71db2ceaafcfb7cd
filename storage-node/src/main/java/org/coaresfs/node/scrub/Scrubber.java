package org.coaresfs.node.scrub;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.List;
import java.util.Optional;
import org.coaresfs.coares.block.WriteOnceBlocks;
import org.coaresfs.coares.dap.Fragments;
import org.coaresfs.coares.replica.BlockStore;
import org.coaresfs.coares.replica.Replica;
import org.coaresfs.node.peer.ScrubStep;
import org.coaresfs.node.store.Stores;
import org.coaresfs.node.work.Throttle;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.KnownView;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.time.Waiter;
import org.coaresfs.protocol.transport.NodeException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Checks and mends this node's fragments. It blocks its caller, and has no state of its own. */
public record Scrubber(Stores stores, Replica replica, WriteOnceBlocks volume, KnownView known) {
  private static final Logger LOG = LoggerFactory.getLogger(Scrubber.class);
  private static final int STEP_FRAGMENTS = ScrubStep.FULL_FRAGMENTS;

  /** Reads the next few fragments whole. The step that finds none checks the index instead. */
  public ScrubStep step(Optional<FragmentId> after) throws IOException {
    ScrubStep sums = ScrubStep.NOTHING;
    for (BlockStore.Entry entry : stores.blocks().list(after, STEP_FRAGMENTS)) {
      boolean damaged = isDamaged(entry.id());
      boolean mended = damaged && mend(entry.id());
      sums =
          sums.then(
              new ScrubStep(
                  Optional.of(entry.id()), 1, entry.length(), damaged ? 1 : 0, mended ? 1 : 0));
      if (sums.bytes() >= ScrubStep.FULL_BYTES) {
        break;
      }
    }
    if (sums.last().isEmpty()) {
      stores.verifyIndex();
    }
    // The marks on damaged fragments; those that were mended are synced already.
    Waiter.BLOCKING.await(stores.blocks().sync());
    return sums;
  }

  /** Mends what reads have found damaged, and says whether all of it is whole again. */
  boolean mendKnownDamage(Throttle throttle) throws IOException {
    boolean whole = true;
    List<FragmentId> page = stores.blocks().damaged(Optional.empty(), STEP_FRAGMENTS);
    while (!page.isEmpty()) {
      for (FragmentId id : page) {
        whole &= mend(id);
        Waiter.BLOCKING.await(throttle.spent(known.get().blockSizes().averageBytes()));
      }
      page = stores.blocks().damaged(Optional.of(page.get(page.size() - 1)), STEP_FRAGMENTS);
    }
    return whole;
  }

  private boolean isDamaged(FragmentId id) throws IOException {
    try {
      stores.blocks().read(id, 0, Integer.MAX_VALUE);
      return false;
    } catch (NodeException e) {
      if (e.kind() != NodeException.Kind.DAMAGED) {
        throw e;
      }
      return true;
    }
  }

  private boolean mend(FragmentId id) throws IOException {
    try {
      Bytes value = Waiter.BLOCKING.await(volume.getFromLiveNodes(id.block()));
      // A fragment's bytes depend only on k and its index, so any scheme that has it will do.
      Scheme scheme = new Scheme(Math.max(id.k(), id.index()) + 1, id.k());
      return Waiter.BLOCKING.await(
          replica.restore(id, Fragments.encode(scheme, value).get(id.index())));
    } catch (InterruptedIOException e) {
      throw e;
    } catch (IOException e) {
      LOG.info("Cannot mend block {} now: {}", id.block(), e.getMessage());
      return false;
    }
  }
}
