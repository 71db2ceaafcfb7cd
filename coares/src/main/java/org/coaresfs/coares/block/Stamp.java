package org.coaresfs.coares.block;

import org.coaresfs.protocol.View;

/** The configuration at a write quorum of which a block was last stamped, and the epoch. */
record Stamp(long configuration, long epoch) {
  static final Stamp NONE = new Stamp(-1, -1);

  /** The nodes had no room for the block. */
  static final Stamp REFUSED = new Stamp(-1, -2);

  static Stamp in(View view) {
    return new Stamp(view.newest().index(), view.epoch());
  }

  /** Whether it is from the view's newest configuration, and at most this many epochs old. */
  boolean isFresh(View view, int epochs) {
    return configuration == view.newest().index() && epoch >= view.epoch() - epochs;
  }
}
