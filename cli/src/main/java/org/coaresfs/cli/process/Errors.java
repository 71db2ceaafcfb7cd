package org.coaresfs.cli.process;

import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.util.Objects;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Turns whatever ends a command into one line on standard error, and an exit code. */
public final class Errors {
  private Errors() {}

  public static void register(CommandLine line) {
    line.setParameterExceptionHandler((error, args) -> misused(error));
    line.setExecutionExceptionHandler((error, command, parsed) -> failed(error, command));
  }

  public static void logUncaught(Thread thread, Throwable error) {
    LoggerFactory.getLogger(Errors.class).error("thread {} died", thread.getName(), error);
  }

  /** What went wrong, in words for a user. */
  public static String describe(Throwable thrown) {
    Throwable error = unwrap(thrown);
    if (error instanceof FileSystemException file && file.getReason() == null) {
      return file.getFile() + ": " + reason(file);
    }
    String message = error.getMessage();
    if (message == null
        || error instanceof Error
        || error instanceof NullPointerException
        || error instanceof ClassCastException
        || error instanceof IndexOutOfBoundsException) {
      return "internal error (" + error + "); COARESFS_LOG=debug shows where";
    }
    return message;
  }

  private static int misused(ParameterException error) {
    CommandLine command = error.getCommandLine();
    String cause = Objects.toString(error.getMessage()).replaceFirst("^Error: ", "");
    String cure = "see " + command.getCommandSpec().qualifiedName() + " --help";
    if (error instanceof UnmatchedArgumentException unmatched
        && !unmatched.getSuggestions().isEmpty()) {
      cure = "try " + unmatched.getSuggestions().get(0) + ", or " + cure;
    }
    return report(command, cause + "; " + cure, Failure.USAGE);
  }

  private static int failed(Exception error, CommandLine command) {
    if (Logging.debugging()) {
      error.printStackTrace(command.getErr());
    }
    int code = unwrap(error) instanceof Failure failure ? failure.exitCode() : Failure.FAILED;
    return report(command, describe(error), code);
  }

  private static int report(CommandLine command, String message, int exitCode) {
    String line = Printable.escape(message);
    command.getErr().println("coaresfs: " + line);
    Daemon.tellParent(line);
    return exitCode;
  }

  private static Throwable unwrap(Throwable error) {
    Throwable cause = error.getCause();
    boolean addsNothing =
        error instanceof CompletionException
            || error instanceof ExecutionException
            || (error instanceof UncheckedIOException
                && String.valueOf(cause).equals(error.getMessage()));
    return cause != null && addsNothing ? unwrap(cause) : error;
  }

  /** For these exceptions the JDK's message is the bare path. */
  private static String reason(FileSystemException error) {
    if (error instanceof NoSuchFileException) {
      return "no such file or directory; check the path";
    } else if (error instanceof AccessDeniedException) {
      return "permission denied; use another path, or run as a user who may use this one";
    } else if (error instanceof FileAlreadyExistsException) {
      return "a file of that name is in the way; move it, or use another path";
    } else if (error instanceof NotDirectoryException) {
      return "not a directory; check the path";
    }
    return error.getClass().getSimpleName();
  }
}
