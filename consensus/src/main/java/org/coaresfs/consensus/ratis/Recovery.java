package org.coaresfs.consensus.ratis;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.apache.ratis.util.FileUtils;

/** Puts in order what a crash left in Ratis's directory for a group, before Ratis opens it. */
final class Recovery {
  private Recovery() {}

  static void prepare(Path group) throws IOException {
    undoHalfInstalledSnapshot(group);
    for (Path segment : find(group.resolve("current"), "log_inprogress_*")) {
      TornTail.cut(segment);
    }
  }

  /** Ratis receives a snapshot in tmp, moves the old ones aside, and then moves the new one in. */
  private static void undoHalfInstalledSnapshot(Path group) throws IOException {
    Path snapshots = group.resolve("sm");
    for (Path aside : find(group, "sm.tmp*")) {
      if (Files.exists(snapshots)) {
        FileUtils.deleteFully(aside);
      } else {
        Files.move(aside, snapshots, StandardCopyOption.ATOMIC_MOVE);
      }
    }
    FileUtils.deleteFully(group.resolve("tmp"));
  }

  /** The last name first. */
  private static List<Path> find(Path folder, String glob) throws IOException {
    List<Path> found = new ArrayList<>();
    if (Files.isDirectory(folder)) {
      try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder, glob)) {
        entries.forEach(found::add);
      }
    }
    found.sort(Comparator.reverseOrder());
    return found;
  }
}
