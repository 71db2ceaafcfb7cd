package org.coaresfs.filesystem;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** What history and conflict copies call this host. */
public final class HostName {
  private HostName() {}

  /** Asks the kernel, because Java's own way waits for a name server. */
  public static String read() {
    try {
      return Files.readString(Path.of("/proc/sys/kernel/hostname"), ISO_8859_1).strip();
    } catch (IOException withoutProc) {
      return "unknown";
    }
  }
}
