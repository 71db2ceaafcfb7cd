package org.coaresfs.fuse.lowlevel;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.kenai.jffi.MemoryIO;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import ru.serce.jnrfuse.ErrorCodes;

/** The checks before a mount, and the unmounting. Each failure's message names cause and cure. */
public final class MountPoint {
  static final int MNT_DETACH = 2;

  private static final Logger LOG = LoggerFactory.getLogger(MountPoint.class);
  private static final Path DEVICE = Path.of("/dev/fuse");
  private static final int STATVFS_BYTES = 256;
  private static final int READ_AHEAD_KIB = 2048;
  private static final int ANSWER_SECONDS = 10;

  private MountPoint() {}

  /**
   * Checks that this user can mount there. A mount whose process has died is no obstacle.
   *
   * @return the mount point's real path
   */
  public static Path check(Path point, String type, boolean allowOther) throws IOException {
    Libfuse library = Libfuse.load();
    boolean root = library.libc.geteuid() == 0;
    checkDevice();
    if (!root) {
      checkUnprivileged(allowOther);
    }
    checkAnswers(library, point, type);
    if (isDead(library, point)) {
      return realPathOfDead(point);
    }
    if (!Files.isDirectory(point)) {
      throw new IOException(
          Files.exists(point)
              ? "the mount point " + point + " is not a directory; name a directory"
              : "the mount point " + point + " does not exist; create it with mkdir");
    }
    Path real = point.toRealPath();
    if (MountTable.top(real).filter(mount -> mount.type().equals("fuse." + type)).isPresent()) {
      throw new IOException(point + " is mounted already; unmount it, or name another directory");
    }
    if (!root && !Files.isWritable(real)) {
      throw new IOException("you may not write to " + point + "; mount on a directory of your own");
    }
    return real;
  }

  /**
   * Clears a mount whose process has died. Call it at the last moment: programs fail on a dead
   * mount, but would write to the directory under it without noticing.
   */
  static void clearDead(Path point) throws IOException {
    if (isDead(Libfuse.load(), point)) {
      unmount(point);
      LOG.info("Cleared a dead mount from {}", point);
    }
  }

  /** Detaches the mount, even if it is in use. */
  static void unmount(Path point) throws IOException {
    if (Libfuse.load().libc.umount2(Libfuse.cString(point.toString()), MNT_DETACH) == 0) {
      return;
    }
    Process fusermount =
        new ProcessBuilder("fusermount3", "-u", "-z", "--", point.toString())
            .redirectErrorStream(true)
            .start();
    String said = new String(fusermount.getInputStream().readAllBytes(), UTF_8).strip();
    if (fusermount.onExit().join().exitValue() != 0) {
      throw new IOException("cannot unmount " + point + " (" + said + "); run umount as root");
    }
  }

  /** Only root may, and it only costs speed if it fails. */
  static void raiseReadAhead(MountTable.Mount mount) {
    try {
      Files.writeString(
          Path.of("/sys/class/bdi", mount.device(), "read_ahead_kb"),
          Integer.toString(READ_AHEAD_KIB));
    } catch (IOException e) {
      LOG.info("The kernel's read-ahead stays at its default: {}", e.toString());
    }
  }

  /** A mount whose process could not finish dying neither answers nor fails. */
  private static void checkAnswers(Libfuse library, Path point, String type) throws IOException {
    if (MountTable.top(point.toAbsolutePath().normalize())
        .filter(mount -> mount.type().equals("fuse." + type))
        .isEmpty()) {
      return;
    }
    boolean answers =
        CompletableFuture.supplyAsync(
                () -> isDead(library, point), new DaemonThreads("mount-check").pool(1))
            .thenApply(dead -> true)
            .completeOnTimeout(false, ANSWER_SECONDS, TimeUnit.SECONDS)
            .join();
    if (!answers) {
      throw new IOException(
          "the mount on " + point + " does not answer; if its process was killed, run 'umount -f'");
    }
  }

  private static void checkDevice() throws IOException {
    if (!Files.exists(DEVICE)) {
      throw new IOException(
          "/dev/fuse is missing; run 'modprobe fuse', or give the container that device");
    }
    if (!Files.isReadable(DEVICE) || !Files.isWritable(DEVICE)) {
      throw new IOException("you may not use /dev/fuse; as root, run 'chmod 666 /dev/fuse'");
    }
  }

  private static void checkUnprivileged(boolean allowOther) throws IOException {
    String path = "/usr/bin:/bin:" + Objects.requireNonNullElse(System.getenv("PATH"), "");
    if (Stream.of(path.split(":")).noneMatch(bin -> Files.exists(Path.of(bin, "fusermount3")))) {
      throw new IOException("fusermount3 is missing; install the fuse3 package");
    }
    Path settings = Path.of("/etc/fuse.conf");
    if (allowOther
        && (!Files.isReadable(settings)
            || Files.readAllLines(settings, ISO_8859_1).stream()
                .noneMatch(line -> line.strip().equals("user_allow_other")))) {
      throw new IOException(
          "allow_other is for root only; add the line 'user_allow_other' to " + settings);
    }
  }

  /** Older versions of {@code realpath(3)} need an answer from the last part of the path. */
  private static Path realPathOfDead(Path point) throws IOException {
    Path target = point.toAbsolutePath();
    while (true) {
      Path parent = target.getParent();
      if (parent != null && target.endsWith(".")) {
        target = parent;
      } else if (Files.isSymbolicLink(target)) {
        target = target.resolveSibling(Files.readSymbolicLink(target));
      } else if (parent != null && !isDead(Libfuse.load(), parent)) {
        return parent.toRealPath().resolve(target.getFileName());
      } else {
        throw new IOException(point + " is inside a mount whose process has died; unmount that");
      }
    }
  }

  /** The kernel may answer {@code stat} from its cache, but never {@code statfs}. */
  private static boolean isDead(Libfuse library, Path point) {
    long statvfs = Outbox.allocate(STATVFS_BYTES);
    boolean dead =
        library.libc.statvfs(Libfuse.cString(point.toString()), statvfs) != 0
            && Libfuse.errno() == ErrorCodes.ENOTCONN();
    MemoryIO.getInstance().freeMemory(statvfs);
    return dead;
  }
}
