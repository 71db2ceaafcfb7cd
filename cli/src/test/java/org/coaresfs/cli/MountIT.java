package org.coaresfs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.coaresfs.cli.harness.Cluster;
import org.coaresfs.cli.harness.Mounts;
import org.coaresfs.cli.harness.Running;
import org.coaresfs.cli.harness.SharedCluster;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** What a mount does itself, rather than leave to the kernel or the nodes. */
@ExtendWith(SharedCluster.class)
class MountIT {
  @Test
  void aDirectoryCanBeMountedAloneAndReadOnly(Mounts mounts) {
    String seen =
        mounts.bash(
            """
            outer=/$(basename $A)
            mkdir $A/inner part
            echo inside >$A/inner/f
            "$COARESFS" mount $SEEDS:$outer/inner part -o ro --daemon --log log
            ls -a part | xargs
            cat part/f
            touch part/g 2>&1 | grep -o Read-only || true
            umount part
            "$COARESFS" mount $SEEDS:$outer/absent part 2>&1 | grep -o 'No such file' || true
            """);
    assertThat(seen.lines()).containsExactly(". .. f", "inside", "Read-only", "No such file");
  }

  @Test
  void statfsReportsTheSpaceOfOneNodesDiskAtMost(Mounts mounts) {
    String seen =
        mounts.python(
            """
            volume, disk = os.statvfs(A), os.statvfs(T)
            print(0 < volume.f_bavail <= volume.f_blocks, volume.f_namemax)
            print(volume.f_blocks * volume.f_frsize == disk.f_blocks * disk.f_frsize)
            """);
    assertThat(seen.lines()).containsExactly("True 255", "True");
  }

  @Test
  void everyWayOfChangingAFileEndsItsPrivileges(Mounts mounts) {
    String seen =
        mounts.python(
            """
            import struct
            ways = {
                "write": lambda path: os.write(os.open(path, os.O_WRONLY), b"x"),
                "append": lambda path: os.write(os.open(path, os.O_WRONLY | os.O_APPEND), b"x"),
                "open": lambda path: os.open(path, os.O_WRONLY | os.O_TRUNC),
                "truncate": lambda path: os.truncate(path, 1),
                "allocate": lambda path: os.posix_fallocate(os.open(path, os.O_WRONLY), 0, 9),
            }
            os.chdir(A), os.chmod(A, 0o755)
            for way, change in ways.items():
                for mode in 0o6777, 0o6767, 0o2767:
                    path = f"{way}-{mode:o}"
                    os.mknod(path), os.chown(path, 1, 1), os.chmod(path, mode)
                    os.setxattr(path, "security.capability", struct.pack("<5I", 0x2000001, 1, 0, 0, 0))
                    os.seteuid(2)
                    change(path)
                    os.seteuid(0)
                    print(path, os.stat(path).st_mode & 0o7000 or os.listxattr(path) or "plain")
            """);
    assertThat(seen.lines()).hasSize(15).allMatch(line -> line.endsWith(" plain"));
  }

  /** With one node of ec:2+1 down, locks and small commits work but blocks cannot be stored. */
  @Test
  void aLockIsKeptUntilWhatWasWrittenUnderItIsCommitted() {
    try (Cluster cluster = Cluster.of(3, "ec:2+1")) {
      Mounts mounts = Mounts.of(cluster, "-o", "timeout=8s");
      Running program =
          mounts
              .startPython(
                  """
                  import errno, fcntl
                  def attempt(*arguments):
                      try:
                          fcntl.lockf(*arguments)
                      except OSError as e:
                          print(errno.errorcode[e.errno])
                  here, there = (os.open(f"{m}/f", os.O_RDWR | os.O_CREAT) for m in (A, B))
                  data = os.urandom(100_000)
                  fcntl.lockf(here, fcntl.LOCK_EX)
                  input("locked\\n")
                  os.write(here, data)
                  attempt(here, fcntl.LOCK_UN)
                  attempt(there, fcntl.LOCK_EX | fcntl.LOCK_NB)
                  input("refused\\n")
                  fcntl.lockf(there, fcntl.LOCK_EX)
                  print(os.read(there, len(data)) == data)
                  """)
              .awaitOutput("locked");

      cluster.kill(2);
      program.send("");
      program.awaitOutput("refused");
      cluster.start(2);
      program.send("");

      assertThat(program.finish().succeeded().lines())
          .containsExactly("locked", "EIO", "EAGAIN", "refused", "True");
    }
  }
}
