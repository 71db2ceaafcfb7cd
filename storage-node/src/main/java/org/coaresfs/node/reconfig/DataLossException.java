package org.coaresfs.node.reconfig;

import java.io.IOException;

/** Finalizing would lose parts of files, so the configuration stays pending. */
public final class DataLossException extends IOException {
  private static final int NAMED_IN_MESSAGE = 5;

  DataLossException(LostFiles lost) {
    super(
        "parts of "
            + lost.count()
            + " file(s) cannot be read ("
            + String.join(", ", lost.names().stream().limit(NAMED_IN_MESSAGE).toList())
            + (lost.count() > NAMED_IN_MESSAGE ? ", ..." : "")
            + "); bring the missing nodes back or delete those files and run 'reconfigure' again, or give them up with --accept-loss");
  }
}
