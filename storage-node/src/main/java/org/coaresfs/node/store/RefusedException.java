package org.coaresfs.node.store;

import java.io.IOException;
import java.nio.file.Path;

/** A data directory cannot be used. The message already names the cause and the cure. */
final class RefusedException extends IOException {
  RefusedException(String message) {
    super(message);
  }

  /** A node that forgot what it acknowledged must not vote again under its old identity. */
  static RefusedException damaged(Path directory, String why) {
    return new RefusedException(
        "the data directory "
            + directory
            + " is damaged: "
            + why
            + "; move it aside, start the node on an empty one and add it with 'coaresfs admin reconfigure'");
  }
}
