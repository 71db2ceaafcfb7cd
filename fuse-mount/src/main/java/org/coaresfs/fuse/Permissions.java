package org.coaresfs.fuse;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.coaresfs.fragmentation.fs.OpenMode;
import org.coaresfs.fragmentation.fs.Stat;
import org.coaresfs.fuse.lowlevel.Operations.Origin;

/** The few rules about modes that the kernel leaves to a FUSE file system. */
final class Permissions {
  private static final int SETUID = 04000;
  private static final int SETGID = 02000;
  private static final int GROUP_EXECUTE = 010;
  private static final int READ = 4;
  private static final int WRITE = 2;

  private Permissions() {}

  /** The permissions that are left once an unprivileged caller has changed the file's bytes. */
  static int afterWrite(Origin caller, Stat file) {
    int permissions = file.permissions() & ~SETUID;
    boolean losesSetgid =
        (permissions & SETGID) != 0
            && ((permissions & GROUP_EXECUTE) != 0 || !isInGroup(caller, file.gid()));
    return losesSetgid ? permissions & ~SETGID : permissions;
  }

  static boolean allows(Origin caller, Stat file, OpenMode access) {
    int wanted = (access.read() ? READ : 0) | (access.changes() ? WRITE : 0);
    int shift = caller.uid() == file.uid() ? 6 : isInGroup(caller, file.gid()) ? 3 : 0;
    return caller.uid() == 0 || ((file.mode() >> shift) & wanted) == wanted;
  }

  /** Requests carry only the primary group. If the others cannot be read, they do not count. */
  private static boolean isInGroup(Origin caller, int gid) {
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
