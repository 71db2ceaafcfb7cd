package org.coaresfs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.nio.file.Path;
import org.coaresfs.cli.harness.Cluster;
import org.coaresfs.cli.harness.Mounts;
import org.coaresfs.cli.harness.Result;
import org.coaresfs.cli.harness.Running;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** How a mount begins, ends, and lives through an outage. */
class MountIT {
  private static Cluster cluster;
  private static Mounts mounts;

  @BeforeAll
  static void start() {
    cluster = Cluster.of(1, "replica:1");
    mounts = Mounts.of(cluster, "-o", "timeout=8s");
  }

  @AfterAll
  static void stop() {
    cluster.close();
  }

  @Test
  void sigtermCommitsFilesThatAreStillOpenAndUnmounts() {
    Path point = cluster.mount("stopped");
    Running writer =
        mounts
            .startPython(
                """
                os.write(os.open("%s/unsaved", os.O_WRONLY | os.O_CREAT), b"kept")
                print("written")
                sys.stdin.read()
                """
                    .formatted(point))
            .awaitOutput("written");

    Result ended = cluster.mountProcess("stopped").signal("TERM").finish();

    assertThat(ended.succeeded() + ended.err()).isEmpty();
    assertThat(cluster.sandbox().mountPoints()).doesNotContain(point);
    assertThat(mounts.bash("cat $A/unsaved")).isEqualTo("kept");
    writer.kill();
  }

  @Test
  void aDeadMountIsClearedByTheNextWhichUmountEnds() {
    Path point = cluster.mount("again");
    cluster.mountProcess("again").kill();
    assertThat(cluster.sandbox().mountPoints()).contains(point);

    cluster.mount("again");
    cluster.sandbox().run("umount", point.toString()).succeeded();

    cluster.mountProcess("again").finish().succeeded();
    assertThat(cluster.sandbox().mountPoints()).doesNotContain(point);
  }

  @Test
  void aDirectoryCanBeMountedAloneAndReadOnly() {
    String seen =
        mounts.bash(
            """
            mkdir -p $A/outer/inner part
            echo inside >$A/outer/inner/f
            "$COARESFS" mount $SEEDS:/outer/inner part -o ro --daemon --log log
            ls -a part | xargs
            cat part/f
            touch part/g 2>&1 | grep -o Read-only || true
            umount part
            "$COARESFS" mount $SEEDS:/outer/absent part 2>&1 | grep -o 'no such file' || true
            """);
    assertThat(seen.lines()).containsExactly(". .. f", "inside", "Read-only", "no such file");
  }

  @Test
  void statfsReportsTheNodesDisk() {
    String seen =
        mounts.python(
            """
            volume, disk = os.statvfs(A), os.statvfs(T)
            print(0 < volume.f_bavail <= volume.f_blocks, volume.f_namemax)
            print(0.9 < volume.f_bavail * volume.f_frsize / (disk.f_bavail * disk.f_frsize) < 1.1)
            """);
    assertThat(seen.lines()).containsExactly("True 255", "True");
  }

  @Test
  void withNoQuorumCallsCanBeInterruptedOrFailAndThenTheMountRecovers() {
    Running program =
        mounts
            .startPython(
                """
                import errno, signal
                def attempt(call, *arguments):
                    try:
                        call(*arguments)
                        print("done")
                    except OSError as e:
                        print(errno.errorcode[e.errno])
                fd = os.open(f"{A}/outage", os.O_WRONLY | os.O_CREAT)
                input("ready\\n")
                attempt(os.write, fd, b"kept")
                signal.signal(signal.SIGALRM, lambda *_: None)
                signal.alarm(1)
                attempt(os.stat, f"{A}/anything")
                attempt(os.fsync, fd)
                input("waiting\\n")
                attempt(os.fsync, fd)
                """)
            .awaitOutput("ready");

    cluster.kill(0);
    program.send("");
    program.awaitOutput("waiting");
    cluster.start(0);
    await()
        .atMost(Running.PATIENCE)
        .ignoreExceptions()
        .untilAsserted(() -> mounts.bash("mkdir -p $A/back $B/back"));
    program.send("");

    assertThat(program.finish().succeeded().lines())
        .containsExactly("ready", "done", "EINTR", "EIO", "waiting", "done");
    assertThat(mounts.bash("cat $B/outage")).isEqualTo("kept");
  }
}
