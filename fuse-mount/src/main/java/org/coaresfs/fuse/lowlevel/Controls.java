package org.coaresfs.fuse.lowlevel;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;

/** A connection's directory in {@code fusectl}. */
record Controls(Path directory) {
  static final Path CONNECTIONS = Path.of("/sys/fs/fuse/connections");
  private static final int O_PATH = 0x200000;
  private static final int O_CLOEXEC = 0x80000;

  /** They are of use until the mount has ended. */
  static Controls of(Libfuse.Libc libc, MountTable.Mount mount, CompletableFuture<?> ended)
      throws IOException {
    String connection = mount.device().substring(mount.device().indexOf(':') + 1);
    if (Files.exists(CONNECTIONS.resolve(connection))) {
      return new Controls(CONNECTIONS.resolve(connection));
    }
    int descriptor = openOwn(libc);
    ended.thenRun(() -> libc.close(descriptor));
    return new Controls(Path.of("/proc/self/fd", Integer.toString(descriptor), connection));
  }

  /** A write to it fails all requests. */
  Path abort() {
    return directory.resolve("abort");
  }

  /** The requests that have no reply yet, with those that the kernel has not handed over. */
  int unanswered() throws IOException {
    String count = Files.readString(directory.resolve("waiting")).strip();
    if (count.isEmpty()) {
      throw new IOException("the connection has ended");
    }
    return Integer.parseInt(count);
  }

  /** Containers lack the control files. A directory that is open outlives its mount. */
  private static int openOwn(Libfuse.Libc libc) throws IOException {
    Path controls = Files.createTempDirectory("coaresfs-fusectl");
    byte[] path = Libfuse.cString(controls.toString());
    byte[] type = Libfuse.cString("fusectl");
    try {
      int descriptor =
          libc.mount(type, path, type, 0, 0) == 0 ? libc.open(path, O_PATH | O_CLOEXEC) : -1;
      if (descriptor < 0) {
        throw new IOException("the kernel's FUSE controls are out of reach");
      }
      return descriptor;
    } finally {
      libc.umount2(path, MountPoint.MNT_DETACH);
      Files.delete(controls);
    }
  }
}
