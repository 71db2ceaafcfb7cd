package org.coaresfs.fuse.lowlevel;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A thread of this process, as the kernel shows it. */
public record KernelThread(Path directory) {
  public static KernelThread current() throws IOException {
    return new KernelThread(Path.of("/proc/thread-self").toRealPath());
  }

  /** Whether it sleeps where no signal wakes it, as it does for the lock of a page. */
  public boolean isBlocked() throws IOException {
    String stat = Files.readString(directory.resolve("stat"), ISO_8859_1);
    return stat.startsWith(") D", stat.lastIndexOf(')'));
  }
}
