package org.coaresfs.fuse.lowlevel;

import java.io.File;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A child process that aborts the kernel's connection if this process cannot finish dying. The
 * kernel does that by itself once the device is closed. But a thread that is inside a notification
 * keeps the device open, cannot be killed, and may be waiting for a reply from a thread that was.
 */
final class Watchdog {
  private static final Logger LOG = LoggerFactory.getLogger(Watchdog.class);
  private static final int KILLED = 128 + 9;
  private static final long REPLACEMENT_MILLIS = 200;
  private static final Path SETSID = Path.of("/usr/bin/setsid");

  /** It ends with its input. While that is open, a main thread that is a zombie means trouble. */
  private static final String SCRIPT =
      """
      trap '' HUP INT QUIT TERM
      while read -r -t 1 _; (($? > 128)); do
        read -r stat <"$1" && [[ ${stat##*) } == Z* ]] && echo 1 && break
      done
      """;

  private Watchdog() {}

  /** Watches until the mount has ended. One that is killed is replaced. */
  static void guard(Controls controls, CompletableFuture<?> ended) throws IOException {
    Process first = start(controls.abort());
    Thread keeper =
        new DaemonThreads("watchdog-keeper").newThread(() -> keep(first, controls, ended));
    keeper.start();
    ended.thenRun(keeper::interrupt);
  }

  /** A mount is of use without a watchdog, so its lack only warns. */
  static void warnOfLack(IOException cause) {
    LOG.warn(
        "If this process is killed, its mount may need 'umount -f' ({}); mount fusectl on {}",
        cause.getMessage(),
        Controls.CONNECTIONS);
  }

  private static void keep(Process first, Controls controls, CompletableFuture<?> ended) {
    Process watchdog = first;
    try {
      while (watchdog.waitFor() == KILLED) {
        Thread.sleep(REPLACEMENT_MILLIS);
        if (ended.isDone()) {
          return;
        }
        watchdog = start(controls.abort());
      }
      LOG.warn("The watchdog has ended; if this process is killed, its mount may need 'umount -f'");
    } catch (IOException e) {
      warnOfLack(e);
    } catch (InterruptedException e) {
      watchdog.destroyForcibly();
      Thread.currentThread().interrupt();
    }
  }

  /** In a session of its own, it survives a signal to this process's group. */
  private static Process start(Path abort) throws IOException {
    String stat = Path.of("/proc/self").toRealPath().resolve("stat").toString();
    List<String> words = new ArrayList<>(List.of("bash", "-c", SCRIPT, "coaresfs-watchdog", stat));
    if (Files.isExecutable(SETSID)) {
      words.add(0, SETSID.toString());
    }
    return new ProcessBuilder(words)
        .directory(new File("/"))
        .redirectOutput(abort.toFile())
        .redirectError(Redirect.DISCARD)
        .start();
  }
}
