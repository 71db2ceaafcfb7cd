package org.coaresfs.consensus.ratis;

import java.io.IOException;
import org.coaresfs.protocol.View;

/** What a running Ratis server tells its owner. No method blocks. */
interface Events {
  void decided(View view);

  void leads();

  /** The server cannot go on, but might after a restart, which inspects its files. */
  void broke(IOException cause);

  /** The disk does not take writes, so the node must not go on. */
  void cannotWrite(IOException cause);

  /** A read has met what may be damage. The server goes on meanwhile. */
  void suspects(IOException cause);

  /** Nothing has failed, but only a restart puts the files in order. */
  void needsRestart(String why);
}
