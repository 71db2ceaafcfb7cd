package org.coaresfs.node.collection;

import java.util.List;
import java.util.Optional;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.MalformedException;

/**
 * The calls of a round's driver and a node's answers. Each call is safe to deliver twice or late. A
 * round is named by the revision of the view that began its epoch, or of a snapshot's cut since.
 */
sealed interface Message {
  /** Asks whether another driver is at work. Gets {@link Occupied}. */
  record Probe(long driver) implements Message {}

  /** Says that the driver of this epoch's round is alive. Gets {@link Done}. */
  record Working(long driver, long epoch) implements Message {}

  /** Gets {@link Roots} from the node's snapshot, or {@link Overtaken}. */
  record ReadRoots(long revision, Bytes after, int limit) implements Message {}

  /** The same, for a volume that has history. Gets {@link SizedRoots}. */
  record ReadSizedRoots(ReadRoots read) implements Message {}

  /** Deletes the genesis blocks of reclaimed inodes. Gets {@link Done}. */
  record Forget(List<Long> inodes) implements Message {}

  /**
   * Deletes old fragments whose prefix is at most {@code last} and not marked, looking at no more
   * than {@code limit} above {@code after}. Gets {@link Swept} or {@link Overtaken}.
   */
  record Sweep(long revision, Optional<FragmentId> after, long last, List<Long> marked, int limit)
      implements Message {}

  /** Asks for the whole ids of marks. Gets {@link Named}, with those that the node holds. */
  record Name(List<Long> prefixes) implements Message {}

  /** Ends the round on this node, and syncs its deletions. Gets {@link Done}. */
  record Finish(long epoch) implements Message {}

  record Occupied(boolean occupied) implements Message {}

  /** Some files, ascending, and the key to go on after unless the snapshot ends here. */
  record Roots(List<Root> roots, Optional<Bytes> next) implements Message {}

  /** Roots, and for each the length of its whole genesis block. */
  record SizedRoots(Roots roots, List<Integer> lengths) implements Message {
    public SizedRoots {
      if (lengths.size() != roots.roots().size()) {
        throw new MalformedException("each root needs one length");
      }
    }
  }

  /** A genesis block cut down to the entries that name blocks. */
  record Root(long inode, Bytes genesis) {}

  /**
   * What was deleted, and where to go on unless the range is done.
   *
   * @param held a bit for each of the call's marks, set if a fragment of it was met
   */
  record Swept(long fragments, long bytes, Bytes held, Optional<FragmentId> next)
      implements Message {}

  record Named(List<BlockId> blocks) implements Message {}

  /** The node is in another view, or has lost the round's snapshot. */
  record Overtaken() implements Message {}

  record Done() implements Message {}
}
