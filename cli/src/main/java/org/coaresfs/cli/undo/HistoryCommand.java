package org.coaresfs.cli.undo;

import java.io.IOException;
import java.io.PrintWriter;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.coaresfs.cli.process.Failure;
import org.coaresfs.filesystem.frozen.Question;
import org.coaresfs.filesystem.past.PastVersion;
import org.coaresfs.fuse.posix.FileStatus;
import org.coaresfs.protocol.codec.Bytes;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Lists what can be restored. */
@Command(
    name = "history",
    description = "List a file's versions, or what was removed from a directory.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class HistoryCommand implements Callable<Integer> {
  @Parameters(paramLabel = "PATH", description = "A path on a mount. It need not exist any more.")
  private String path;

  @Option(names = "--json", description = "Print one JSON object.")
  private boolean json;

  @Spec private CommandSpec spec;

  @Override
  public Integer call() throws IOException {
    Location place = Location.of(path);
    VersionTable table;
    try {
      table = ask(place);
    } catch (IOException e) {
      throw Causes.failure(place.text(), e);
    }
    PrintWriter out = spec.commandLine().getOut();
    if (json) {
      table.printJson(out);
    } else {
      table.print(out, ZoneId.systemDefault());
    }
    out.flush();
    return System.out.checkError() ? Failure.FAILED : 0;
  }

  private static VersionTable ask(Location place) throws IOException {
    Asking versions = new Asking(Question.Kind.VERSIONS, "");
    if (place.status().filter(FileStatus::isDirectory).isEmpty()) {
      List<PastVersion> found = versions.list(place);
      if (found.isEmpty()) {
        throw new Failure(
            place.text()
                + ": no such file, and none in the history that you may read; 'coaresfs history"
                + " DIRECTORY' lists what was removed");
      }
      return new VersionTable(found, false);
    }
    List<PastVersion> rows = new ArrayList<>(new Asking(Question.Kind.REMOVED, "").list(place));
    rows.removeIf(version -> Staging.isTemporary(version.name()));
    if (!place.names().isEmpty()) {
      versions.list(place).stream()
          .filter(version -> version.id() != PastVersion.PRESENT)
          .map(HistoryCommand::asItself)
          .forEach(rows::add);
    }
    return new VersionTable(rows, true);
  }

  /** What had the directory's own name before it. */
  private static PastVersion asItself(PastVersion former) {
    return new PastVersion(
        former.id(),
        Bytes.utf8("."),
        former.type(),
        former.time(),
        former.size(),
        former.host(),
        former.fate(),
        former.ended());
  }
}
