package org.coaresfs.coares.replica;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.protocol.Fragment;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.transport.NodeException;

/**
 * The fragments that a node holds, each with the epoch it was last stamped in. A change is visible
 * at once, and survives a crash once synced. Each call is atomic. Thread-safe.
 *
 * <p>A full disk or a damaged copy is a {@link NodeException} of that kind. A copy that was found
 * damaged no longer counts as held.
 */
public interface BlockStore {
  /** Stores a fragment. One that is already held is only stamped. */
  void put(FragmentId id, Fragment fragment, long epoch) throws IOException;

  /** Like {@link #put}, for a fragment that is read only when another fails: not worth caching. */
  default void putSpare(FragmentId id, Fragment fragment, long epoch) throws IOException {
    put(id, fragment, epoch);
  }

  boolean holds(FragmentId id) throws IOException;

  /** Raises the stamp to the epoch if it is lower, and says whether the fragment is held. */
  boolean stamp(FragmentId id, long epoch) throws IOException;

  /** The part of the range that lies within the fragment, checked against its checksums. */
  Optional<Fragment> read(FragmentId id, int offset, int length) throws IOException;

  /** The first {@code limit} fragments above {@code after}, ascending. */
  List<Entry> list(Optional<FragmentId> after, int limit) throws IOException;

  /** Deletes a fragment if its stamp is below {@code stampedBefore}, and says whether it did. */
  boolean delete(FragmentId id, long stampedBefore) throws IOException;

  /** Completes when every change made before this call is on disk; at once if none is waiting. */
  CompletableFuture<Void> sync();

  /** A fragment that is held, and the length of its own bytes. */
  record Entry(FragmentId id, long stamp, int length) {}
}
