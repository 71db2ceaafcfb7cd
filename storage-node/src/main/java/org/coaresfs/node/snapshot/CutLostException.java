package org.coaresfs.node.snapshot;

import java.io.IOException;

/** One attempt at a snapshot has come to nothing, and another may succeed. */
final class CutLostException extends IOException {
  CutLostException(String why) {
    super(why);
  }
}
