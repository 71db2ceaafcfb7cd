package org.coaresfs.cli.harness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.awaitility.core.ConditionTimeoutException;

/** A child process whose output goes to files. Every wait on it has a limit. */
public final class Running {
  public static final Duration PATIENCE = Duration.ofSeconds(120);

  /** The kernel kills a child when the thread that started it ends, so one thread starts all. */
  private static final Executor PARENT =
      Executors.newSingleThreadExecutor(
          task -> {
            Thread thread = new Thread(task, "process-parent");
            thread.setDaemon(true);
            return thread;
          });

  private final String command;
  private final Path out;
  private final Path err;
  private final Process process;

  Running(List<String> words, Path logStem) {
    command = String.join(" ", words);
    out = Path.of(logStem + ".out");
    err = Path.of(logStem + ".err");
    // A test run in the background inherits an ignored SIGINT.
    Stream<String> prefix =
        Stream.of("setpriv", "--pdeathsig", "KILL", "env", "--default-signal=INT");
    ProcessBuilder builder =
        new ProcessBuilder(Stream.concat(prefix, words.stream()).toList())
            .redirectOutput(out.toFile())
            .redirectError(err.toFile());
    process = CompletableFuture.supplyAsync(() -> Unchecked.get(builder::start), PARENT).join();
  }

  public long pid() {
    return process.pid();
  }

  public boolean isAlive() {
    return process.isAlive();
  }

  public String out() {
    return read(out);
  }

  public String err() {
    return read(err);
  }

  /** Writes a line to standard input, which stays open until {@link #finish}. */
  public void send(String line) {
    try {
      process.getOutputStream().write((line + "\n").getBytes(UTF_8));
      process.getOutputStream().flush();
    } catch (IOException e) {
      throw new UncheckedIOException(this + " takes no input", e);
    }
  }

  public Running awaitOutput(String text) {
    return awaitThat("prints " + text, () -> out().contains(text));
  }

  /** Waits for the condition, and fails at once if the process ends without it. */
  public Running awaitThat(String what, Callable<Boolean> condition) {
    try {
      await()
          .atMost(PATIENCE)
          .pollDelay(Duration.ZERO)
          .pollInterval(Duration.ofMillis(50))
          .until(
              () -> {
                boolean alive = isAlive();
                boolean holds = condition.call();
                if (!holds && !alive) {
                  throw new AssertionError("ended before it " + what + ": " + this);
                }
                return holds;
              });
    } catch (ConditionTimeoutException e) {
      throw new AssertionError("never " + what + ": " + this, e);
    }
    return this;
  }

  /** Sends a signal by name: TERM, INT, STOP, CONT. */
  public Running signal(String name) {
    ProcessBuilder kill = new ProcessBuilder("kill", "-s", name, Long.toString(pid()));
    if (Unchecked.get(() -> kill.start().waitFor()) != 0) {
      throw new AssertionError("could not send " + name + " to " + this);
    }
    return this;
  }

  /** Sends SIGKILL to the process and its descendants, and waits for it to go. */
  public void kill() {
    destroy();
    finish();
  }

  /** Closes standard input and waits for the end. */
  public Result finish() {
    return finish(PATIENCE);
  }

  public Result finish(Duration limit) {
    Unchecked.run(process.getOutputStream()::close);
    if (!Unchecked.get(() -> process.waitFor(limit.toMillis(), TimeUnit.MILLISECONDS))) {
      destroy();
      throw new AssertionError("still running after " + limit + ": " + this);
    }
    return new Result(command, process.exitValue(), out(), err());
  }

  void destroy() {
    if (process.isAlive()) {
      List<ProcessHandle> descendants = process.descendants().toList();
      process.destroyForcibly();
      descendants.forEach(ProcessHandle::destroyForcibly);
    }
  }

  void discardOutput() {
    Unchecked.run(() -> Files.delete(out));
    Unchecked.run(() -> Files.delete(err));
  }

  @Override
  public String toString() {
    String printed = out() + err();
    return command + "\n" + printed.substring(Math.max(0, printed.length() - 4000));
  }

  private static String read(Path file) {
    return new String(Unchecked.get(() -> Files.readAllBytes(file)), UTF_8);
  }
}
