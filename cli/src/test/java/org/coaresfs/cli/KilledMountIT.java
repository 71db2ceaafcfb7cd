package org.coaresfs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.coaresfs.cli.harness.Cluster;
import org.coaresfs.cli.harness.Mounts;
import org.coaresfs.cli.harness.Running;
import org.junit.jupiter.api.Test;

class KilledMountIT {
  /** The append's page cannot be dropped, because a read that waits for the nodes has locked it. */
  private static final String STUCK =
      """
      import glob, threading, time
      def sleeps_in(tasks, name, place):
          def matches(task):
              try:
                  return name in open(f"{task}/comm").read() and place in open(f"{task}/wchan").read()
              except OSError:
                  return False
          while not any(map(matches, glob.glob(tasks))):
              time.sleep(0.05)
      def start(call):
          def attempt():
              try:
                  call()
              except OSError:
                  print("freed")
          threading.Thread(target=attempt).start()
      reader, writer = os.open(f"{A}/f", os.O_RDONLY), os.open(f"{A}/f", os.O_WRONLY | os.O_APPEND)
      mount = input("ready\\n")
      start(lambda: os.pread(reader, 1, 999_999))
      sleeps_in("/proc/self/task/*", "", "_bit")
      start(lambda: os.write(writer, b"x"))
      sleeps_in(f"/proc/{mount}/task/*", "page-drop", "_bit")
      print("stuck")
      """;

  @Test
  void aMountThatIsKilledInsideANotificationEndsAndFreesItsPrograms() {
    try (Cluster cluster = Cluster.of(1, "replica:1")) {
      Mounts mounts = Mounts.of(cluster, "-o", "timeout=1h");
      mounts.bash("head -c 1000000 /dev/urandom >$B/f");
      Running program = mounts.startPython(STUCK).awaitOutput("ready");
      Running mount = cluster.mountProcess("a");
      cluster.kill(0);
      program.send(Long.toString(mount.pid()));
      program.awaitOutput("stuck");

      mount.signal("KILL").finish(Duration.ofSeconds(30));

      assertThat(program.finish().out()).contains("freed");
    }
  }
}
