package org.coaresfs.fuse;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.coaresfs.filesystem.OpenMode;
import org.coaresfs.filesystem.Stat;
import org.coaresfs.fuse.lowlevel.Operations.Origin;

/** Checks a caller against a mode, for the few cases in which the kernel does not. */
final class Permissions {
  private static final int READ = 4;
  private static final int WRITE = 2;

  private Permissions() {}

  static boolean allows(Origin caller, Stat file, OpenMode access) {
    int wanted = (access.read() ? READ : 0) | (access.changes() ? WRITE : 0);
    int shift = caller.uid() == file.uid() ? 6 : isInGroup(caller, file.gid()) ? 3 : 0;
    return caller.uid() == 0 || ((file.mode() >> shift) & wanted) == wanted;
  }

  /** Requests carry only the primary group. If the others cannot be read, they do not count. */
  static boolean isInGroup(Origin caller, int gid) {
    if (caller.gid() == gid) {
      return true;
    }
    try {
      return Files.readAllLines(Path.of("/proc/" + caller.threadId() + "/status"), ISO_8859_1)
          .stream()
          .filter(line -> line.startsWith("Groups:"))
          .flatMap(line -> Stream.of(line.split("\\s+")))
          .anyMatch(Integer.toUnsignedString(gid)::equals);
    } catch (IOException e) {
      return false;
    }
  }
}
