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
  private static final Path CONNECTIONS = Path.of("/sys/fs/fuse/connections");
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

  /** Watches until the mount has ended. A mount is of use without it, so failure only warns. */
  static void guard(Libfuse.Libc libc, MountTable.Mount mount, CompletableFuture<?> ended) {
    String abort = mount.device().substring(mount.device().indexOf(':') + 1) + "/abort";
    try {
      Process watchdog =
          Files.exists(CONNECTIONS.resolve(abort))
              ? start(CONNECTIONS.resolve(abort))
              : startWithOwnControls(libc, abort);
      ended.thenRun(watchdog::destroyForcibly);
    } catch (IOException e) {
      LOG.warn(
          "If this process is killed, its mount may need 'umount -f' ({}); mount fusectl on {}",
          e.getMessage(),
          CONNECTIONS);
    }
  }

  /** Containers lack the control files. One that is open outlives the mount that it came from. */
  private static Process startWithOwnControls(Libfuse.Libc libc, String abort) throws IOException {
    Path controls = Files.createTempDirectory("coaresfs-fusectl");
    byte[] path = Libfuse.cString(controls.toString());
    byte[] type = Libfuse.cString("fusectl");
    try {
      if (libc.mount(type, path, type, 0, 0) != 0) {
        throw new IOException("the kernel's FUSE controls are out of reach");
      }
      return start(controls.resolve(abort));
    } finally {
      libc.umount2(path, MountPoint.MNT_DETACH);
      Files.delete(controls);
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
