package org.coaresfs.cli.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import jnr.ffi.LibraryLoader;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/**
 * The {@code --daemon} option, as a mixin. A JVM cannot fork, so the command runs again as a child,
 * and tells its parent on standard output that it is ready, or why not:
 *
 * <pre>{@code
 * if (daemon.detached()) {
 *   return 0;
 * }
 * start();
 * daemon.ready();
 * }</pre>
 */
public final class Daemon {
  /** The part of libc that Java lacks. */
  public interface Sessions {
    int setsid();
  }

  /** Set in the child only, to the parent's working directory. */
  private static final String STARTED_IN = "COARESFS_DAEMON_STARTED_IN";

  private static final String READY = "ready";

  @Option(
      names = "--daemon",
      description = "Go to the background once the mount is usable, or fail with the reason.")
  private boolean wanted;

  @Option(
      names = "--log",
      paramLabel = "FILE",
      description = "Where --daemon logs (default: ~/.local/state/coaresfs/daemon.log).")
  private @Nullable Path log;

  @Spec(Spec.Target.MIXEE)
  private @Nullable CommandSpec command;

  /** With {@code --daemon}, hands the command to a child and returns true once that is ready. */
  public boolean detached() throws IOException, InterruptedException {
    if (!wanted && log != null) {
      throw Failure.usage("--log is for --daemon; in the foreground, redirect standard error");
    }
    if (!wanted || isChild()) {
      return false;
    }
    Path file =
        (log == null ? UserDirectories.state().resolve("daemon.log") : log).toAbsolutePath();
    Files.createDirectories(Objects.requireNonNullElse(file.getParent(), file));
    Process child = startChild(file);
    String answer;
    try (BufferedReader fromChild = child.inputReader(UTF_8)) {
      answer = fromChild.readLine();
    }
    if (READY.equals(answer)) {
      return true;
    }
    int code = child.waitFor();
    if (answer == null) {
      throw new Failure(
          "the daemon exited with code " + code + " before it was ready; see " + file);
    }
    throw new Failure(code == Failure.USAGE ? code : Failure.FAILED, answer, null);
  }

  /**
   * Lets the parent return. Does nothing in the foreground. The child leaves its parent's session
   * only now: an automounter lets none but its own process group at a mount point that it is
   * filling.
   */
  public void ready() {
    if (isChild() && LibraryLoader.create(Sessions.class).load("libc.so.6").setsid() < 0) {
      throw new Failure("the daemon cannot start a session of its own; mount without --daemon");
    }
    tellParent(READY);
  }

  /** A path from the command line. The child works in "/", so that it keeps no disk busy. */
  public static Path resolve(String path) {
    return Path.of(Objects.requireNonNullElse(System.getenv(STARTED_IN), "")).resolve(path);
  }

  static void tellParent(String line) {
    if (isChild()) {
      System.out.println(line);
      System.out.close();
    }
  }

  private static boolean isChild() {
    return System.getenv(STARTED_IN) != null;
  }

  private Process startChild(Path file) throws IOException {
    String launcher = System.getProperty("coaresfs.launcher");
    if (launcher == null) {
      throw new Failure("--daemon needs the launcher; start this through bin/coaresfs");
    }
    List<String> words = new ArrayList<>(List.of(launcher));
    words.addAll(
        Objects.requireNonNull(command).root().commandLine().getParseResult().originalArgs());
    ProcessBuilder child =
        new ProcessBuilder(words)
            .directory(new File("/"))
            .redirectInput(new File("/dev/null"))
            .redirectError(Redirect.appendTo(file.toFile()));
    child.environment().put(STARTED_IN, Path.of("").toAbsolutePath().toString());
    return child.start();
  }
}
