package org.coaresfs.cli;

import static java.util.function.Predicate.not;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import org.coaresfs.cli.harness.Cluster;
import org.coaresfs.cli.harness.Mounts;
import org.coaresfs.cli.harness.Running;
import org.coaresfs.cli.harness.Sandbox;
import org.junit.jupiter.api.Test;

class KilledMountIT {
  /** A cached append has all pages dropped, and a read that waits for the nodes has locked one. */
  private static final String STUCK =
      """
      import fcntl, glob, re, threading, time
      def waits_for_page(tasks, name):
          def matches(task):
              try:
                  place = open(f"{task}/wchan").read()
                  return name in open(f"{task}/comm").read() and re.search("folio|page", place)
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
      reader, writer = os.open(f"{A}/f", os.O_RDONLY), os.open(f"{A}/f", os.O_WRONLY)
      fcntl.fcntl(writer, fcntl.F_SETFL, os.O_APPEND)
      os.posix_fadvise(reader, 0, 0, os.POSIX_FADV_RANDOM)
      mount = input("ready\\n")
      start(lambda: os.pread(reader, 1, 0))
      waits_for_page("/proc/self/task/*", "")
      start(lambda: os.write(writer, b"x"))
      waits_for_page(f"/proc/{mount}/task/*", "page-drop")
      print("stuck")
      """;

  @Test
  void aMountThatIsKilledInsideANotificationEndsAndFreesItsProgramsEvenAfterLosingAWatchdog() {
    try (Cluster cluster = Cluster.of(1, "replica:1")) {
      Running program = stuckProgram(cluster);
      Running mount = cluster.mountProcess("a");
      ProcessHandle first = watchdogs(mount).get(0);
      first.destroyForcibly();
      mount.awaitThat(
          "has a new watchdog", () -> watchdogs(mount).stream().anyMatch(not(first::equals)));

      mount.signal("KILL").finish(Duration.ofSeconds(30));
      assertThat(program.finish().out()).contains("freed");
    }
  }

  @Test
  void afterAMountIsKilledWithItsWatchdogTheNextOneNamesTheCure() {
    try (Cluster cluster = Cluster.of(1, "replica:1")) {
      Running program = stuckProgram(cluster);
      Running mount = cluster.mountProcess("a");
      ProcessHandle watchdog = watchdogs(mount).get(0);
      String point = cluster.sandbox().path("a").toString();
      cluster.sandbox().run("kill", "-KILL", "" + watchdog.pid(), "" + mount.pid()).succeeded();

      Running next =
          cluster.sandbox().start("next", Sandbox.command("mount", cluster.address(0), point));
      assertThat(next.finish().err()).contains("does not answer", "umount -f");
      cluster.sandbox().run("umount", "-f", point);
      mount.finish(Duration.ofSeconds(30));
      assertThat(program.finish().out()).contains("freed");
    }
  }

  private static Running stuckProgram(Cluster cluster) {
    Mounts mounts = Mounts.of(cluster, "-o", "timeout=1h");
    mounts.bash("head -c 1000000 /dev/urandom >$B/f");
    Running program = mounts.startPython(STUCK).awaitOutput("ready");
    cluster.kill(0);
    program.send(Long.toString(cluster.mountProcess("a").pid()));
    return program.awaitOutput("stuck");
  }

  private static List<ProcessHandle> watchdogs(Running mount) {
    return ProcessHandle.of(mount.pid())
        .orElseThrow()
        .children()
        .filter(child -> child.info().command().orElse("").endsWith("/bash"))
        .toList();
  }
}
