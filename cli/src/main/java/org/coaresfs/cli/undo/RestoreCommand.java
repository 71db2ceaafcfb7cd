package org.coaresfs.cli.undo;

import java.io.IOException;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.coaresfs.cli.admin.ProgressDisplay;
import org.coaresfs.cli.process.Errors;
import org.coaresfs.cli.process.Failure;
import org.coaresfs.cli.process.StopSignal;
import org.coaresfs.cli.values.Moments;
import org.coaresfs.filesystem.frozen.Question;
import org.coaresfs.namespace.names.Limits;
import org.coaresfs.protocol.codec.Bytes;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Brings something back from history or from a snapshot. */
@Command(
    name = "restore",
    customSynopsis =
        "coaresfs restore PATH [--version ID | --at TIME | --snapshot NAME] [--to PATH]",
    description = {
      "Bring back a version, a deleted file or a tree.",
      "With none of --version, --at and --snapshot, it undoes the last save or removal."
    })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class RestoreCommand implements Callable<Integer> {
  @Parameters(paramLabel = "PATH", description = "A path on a mount. It need not exist any more.")
  private String path;

  @Option(names = "--version", paramLabel = "ID", description = "One that 'history' lists.")
  private @Nullable String version;

  @Option(
      names = "--at",
      paramLabel = "TIME",
      description = "As it was then: '10m ago', 14:30, 'yesterday 9am', or ISO 8601.")
  private @Nullable String at;

  @Option(names = "--snapshot", paramLabel = "NAME", description = "As it is in that snapshot.")
  private @Nullable String snapshot;

  @Option(names = "--to", paramLabel = "PATH", description = "Put it at this new path instead.")
  private @Nullable String to;

  /** With a --version of its own, the command inherits neither of the standard options. */
  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help message and exit.")
  boolean help;

  @Spec private CommandSpec spec;

  @Override
  public Integer call() {
    Asking asking = asking();
    Location source = Location.of(path);
    Location target = to == null ? source : Location.of(to);
    Asking.Answer found;
    try {
      found = asking.about(source).orElseThrow(() -> nothing(source));
    } catch (IOException e) {
      throw Causes.failure(source.text(), e);
    }
    Outcome outcome = new Outcome();
    try (found;
        ProgressDisplay display = new ProgressDisplay(spec.commandLine().getErr())) {
      Pace pace = new Pace(display, StopSignal.watch());
      Restoration restoration = new Restoration(asking, found, target, outcome, pace);
      outcome.caveat(found.caveat());
      if (to == null) {
        restoration.inItsPlace();
      } else {
        restoration.elsewhere();
      }
    } catch (IOException e) {
      throw Causes.failure(outcome.stoppedAt(target), e);
    }
    outcome.report(target, spec.commandLine().getOut());
    return 0;
  }

  private Asking asking() {
    if (Stream.of(version, at, snapshot).filter(Objects::nonNull).count() > 1) {
      throw Failure.usage("--version, --at and --snapshot exclude each other; give one");
    } else if (version != null) {
      try {
        return new Asking(Question.Kind.VERSION, Long.toString(Long.parseLong(version)));
      } catch (NumberFormatException e) {
        throw Failure.usage(
            "'" + version + "' is not a version; give a number that 'coaresfs history' lists");
      }
    } else if (at != null) {
      try {
        return new Asking(
            Question.Kind.AT,
            Moments.parse(at, ZonedDateTime.now(ZoneId.systemDefault())).toString());
      } catch (IllegalArgumentException e) {
        throw Failure.usage(Errors.describe(e));
      }
    } else if (snapshot != null) {
      if (Bytes.utf8(snapshot).length() > Limits.NAME_BYTES) {
        throw Asking.noSnapshot(snapshot);
      }
      return new Asking(Question.Kind.SNAPSHOT, snapshot);
    }
    return new Asking(Question.Kind.UNDO, "");
  }

  private Failure nothing(Location source) {
    String cause = "history has no save or removal to undo";
    String cure = "'coaresfs history PATH' lists what there is, and 'admin settings' for how long";
    if (version != null) {
      cause = "history has no version " + version + " of it";
    } else if (at != null) {
      cause = "history does not have it at '" + at + "'";
    } else if (snapshot != null) {
      cause = "it is not in the snapshot '" + snapshot + "'";
      cure = "look in MOUNT/.coaresfs/snapshots";
    }
    return new Failure(source.text() + ": " + cause + "; " + cure);
  }
}
