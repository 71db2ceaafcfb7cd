package org.coaresfs.node.reconfig;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Finalizing would lose parts of files or snapshots, so the configuration stays pending. */
public final class DataLossException extends IOException {
  private static final int NAMED_IN_MESSAGE = 5;

  DataLossException(LostFiles lost) {
    super(
        describe(lost)
            + "; bring the missing nodes back or delete those "
            + (lost.snapshots().isEmpty() ? "files " : "")
            + "and run 'reconfigure' again, or give them up with --accept-loss");
  }

  private static String describe(LostFiles lost) {
    List<String> parts = new ArrayList<>();
    if (lost.count() > 0) {
      parts.add(describe(lost.count(), "file(s)", lost.names()));
    }
    if (!lost.snapshots().isEmpty()) {
      parts.add(describe(lost.snapshots().size(), "snapshot(s)", lost.snapshots()));
    }
    return String.join(", and ", parts);
  }

  private static String describe(long count, String kind, List<String> names) {
    return "parts of "
        + count
        + " "
        + kind
        + " cannot be read ("
        + String.join(", ", names.stream().limit(NAMED_IN_MESSAGE).toList())
        + (count > NAMED_IN_MESSAGE ? ", ..." : "")
        + ")";
  }
}
