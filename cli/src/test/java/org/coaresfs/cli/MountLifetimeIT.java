package org.coaresfs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.coaresfs.cli.harness.Cluster;
import org.coaresfs.cli.harness.Mounts;
import org.coaresfs.cli.harness.Running;
import org.coaresfs.cli.harness.Sandbox;
import org.coaresfs.cli.harness.SharedCluster;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(SharedCluster.class)
class MountLifetimeIT {
  @Test
  void theNextMountClearsAPointThatAKilledOneLeftDead(Mounts mounts) {
    Cluster cluster = mounts.cluster();
    mounts.bash("echo intact >\"$A/f\"");
    Path point = cluster.mount("revived");
    cluster.mountProcess("revived").kill();
    assertThat(cluster.sandbox().run("ls", point.toString()).err()).contains("not connected");

    cluster.mount("revived");

    assertThat(point.resolve(mounts.a().getFileName()).resolve("f")).hasContent("intact");
    cluster.mountProcess("revived").signal("TERM").finish().succeeded();
    assertThat(cluster.sandbox().mountPoints()).doesNotContain(point);
  }

  @Test
  void aDeadMountShieldsItsDirectoryUntilANewOneCanTakeOver(Mounts mounts) {
    Cluster cluster = mounts.cluster();
    Sandbox sandbox = cluster.sandbox();
    Path point = cluster.mount("shielded");
    cluster.mountProcess("shielded").kill();

    sandbox.coaresfs("mount", cluster.address(9), point).refused(1, cluster.address(9));

    assertThat(sandbox.run("touch", point + "/stray").err()).contains("not connected");
    sandbox.coaresfs("mount", cluster.seeds(), point + "/sub").refused(1, "inside a mount");
    sandbox.run("ln", "-s", "shielded", point + "-link").succeeded();
    Running next =
        sandbox.start("mount", Sandbox.command("mount", cluster.seeds(), point + "-link/."));
    next.awaitThat("is mounted", () -> sandbox.serves(point)).signal("TERM").finish().succeeded();
    assertThat(sandbox.mountPoints()).doesNotContain(point);
    assertThat(point).isEmptyDirectory();
  }

  @Test
  void sigtermCommitsFilesThatAreStillOpen(Mounts mounts) {
    Path directory = mounts.cluster().mount("stopped").resolve(mounts.a().getFileName());
    String program =
        """
        fd = os.open("%s/f", os.O_WRONLY | os.O_CREAT)
        os.write(fd, b"never closed")
        os.kill(%d, 15)
        input()
        """;
    Running mount = mounts.cluster().mountProcess("stopped");
    Running writer = mounts.startPython(program.formatted(directory, mount.pid()));

    mount.finish().succeeded();

    assertThat(mounts.a().resolve("f")).hasContent("never closed");
    writer.kill();
  }

  @Test
  void aDaemonIsUsableWhenItsCommandReturnsAndEndsWithUmount(Mounts mounts) {
    String seen =
        mounts.bash(
            """
            echo ready >"$A/f"
            mkdir point
            "$COARESFS" mount "$SEEDS" point --daemon --log daemon.log | cat
            cat "point/${A##*/}/f"
            """);
    Path log = mounts.local().resolve("daemon.log");
    assertThat(seen).isEqualTo("ready");
    assertThat(logsTo(log)).isTrue();

    mounts.bash("umount point");

    await().atMost(Running.PATIENCE).until(() -> !logsTo(log));
    assertThat(log).isEmptyFile();
  }

  @Test
  void aDaemonThatCannotMountFailsWithTheReason(Mounts mounts) {
    Sandbox sandbox = mounts.cluster().sandbox();
    sandbox
        .coaresfs(
            "mount",
            mounts.cluster().seeds() + ":/no/such",
            mounts.local(),
            "--daemon",
            "--log",
            sandbox.path("failed.log"))
        .refused(1, "/no/such", "create it");
    assertThat(sandbox.mountPoints()).doesNotContain(mounts.local());
  }

  /** A daemon is nobody's child, so it is known by where its standard error goes. */
  private static boolean logsTo(Path log) {
    return ProcessHandle.allProcesses()
        .anyMatch(
            process -> {
              try {
                return Files.readSymbolicLink(Path.of("/proc/" + process.pid() + "/fd/2"))
                    .equals(log);
              } catch (IOException ended) {
                return false;
              }
            });
  }
}
