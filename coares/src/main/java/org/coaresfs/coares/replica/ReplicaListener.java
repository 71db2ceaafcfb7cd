package org.coaresfs.coares.replica;

import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.Tag;
import org.coaresfs.protocol.View;

/** Hears what a {@link Replica} does. It is called on the serving threads, and must not block. */
public interface ReplicaListener {
  /** The node has moved to this view and synced it. Calls may come out of order. */
  default void onView(View view) {}

  /** A put of a strict register was accepted, though perhaps not synced yet. */
  default void onStrictPut(RegisterKey key, Tag tag) {}

  /** A fragment of this block was stored, though perhaps not synced yet. */
  default void onFragmentPut(BlockId block) {}
}
