package org.coaresfs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.coaresfs.cli.harness.Cluster;
import org.coaresfs.cli.harness.Mounts;
import org.coaresfs.cli.harness.Running;
import org.junit.jupiter.api.Test;

class RemovedFilesIT {
  private static final String USER =
      """
      import subprocess
      def attempt(call):
          try:
              return call()
          except OSError:
              return "error"
      def load(path):
          with open(path) as f:
              return f.read().strip()
      open(f"{T}/bound", "w").close()
      subprocess.run(["mount", "--bind", f"{A}/bound", f"{T}/bound"], check=True)
      path, opened = os.open(f"{A}/path", os.O_PATH), os.open(f"{A}/open", os.O_RDWR)
      load(f"{A}/cached")
      input("ready\\n")
      print(load(f"{T}/bound"), load(f"/proc/self/fd/{path}"), os.fstat(opened).st_size)
      input("kept\\n")
      for call in (lambda: os.stat(f"{T}/bound"), lambda: load(f"{T}/bound"), lambda: os.fstat(path),
                   lambda: os.fstat(opened), lambda: os.read(opened, 9), lambda: os.lseek(opened, 0, os.SEEK_END),
                   lambda: os.listxattr(opened), lambda: os.truncate(f"{T}/bound", 1),
                   lambda: open(f"{T}/bound", "w"), lambda: os.write(opened, b"x")):
          print(attempt(call))
      """;

  @Test
  void whatTheKernelUsesOutlivesItsNameAndWhatIsGoneGivesErrors() {
    try (Cluster cluster = Cluster.of(1, "replica:1")) {
      Mounts mounts = Mounts.of(cluster);
      mounts.bash("cd $B; for name in bound path open; do echo $name >$name; done");
      mounts.bash("seq 100000 >$B/cached");
      Running user = mounts.startPython(USER).awaitOutput("ready");

      mounts.bash("cd $B; sed -i s/bound/new/ bound; rm path open cached");
      assertThat(cluster.admin("gc")).as("the cached file's space").containsPattern("Freed [1-9]");
      user.send("go");
      assertThat(user.awaitOutput("kept").out()).contains("bound path 5");

      Running asleep = cluster.mountProcess("a").signal("STOP");
      cluster.admin("gc");
      asleep.signal("CONT");
      user.send("go");
      assertThat(user.finish().succeeded().lines().skip(3)).hasSize(10).containsOnly("error");
    }
  }
}
