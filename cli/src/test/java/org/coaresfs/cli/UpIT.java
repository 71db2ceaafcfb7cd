package org.coaresfs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.coaresfs.cli.harness.Installation;
import org.coaresfs.cli.harness.OwnDevices;
import org.coaresfs.cli.harness.Result;
import org.coaresfs.cli.harness.Running;
import org.coaresfs.cli.harness.Sandbox;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class UpIT {
  private static final String READY = "Mounted";

  private final Sandbox sandbox = new Sandbox();
  private final Path point = sandbox.path("shared here");
  private final Path data = sandbox.path("data é");

  @AfterEach
  void cleanUp() {
    sandbox.close();
  }

  @Test
  void keepsItsFilesHoweverItIsStopped() throws IOException {
    byte[] content = new byte[5 << 20];
    new Random(1).nextBytes(content);
    Running first = up(point, "--data", data);
    Files.write(point.resolve("large"), content);
    assertStoppedCleanly(first.signal("TERM"));

    Running second = up(point, "--data", data);
    Files.writeString(point.resolve("small"), "closed before the kill");
    second.kill();

    Running third = up(point, "--data", data);
    assertThat(point.resolve("large")).hasBinaryContent(content);
    assertThat(point.resolve("small")).hasContent("closed before the kill");
    sandbox.run("umount", point.toString()).succeeded();
    assertStoppedCleanly(third);
  }

  @Test
  void refusesWhatDisagreesWithItsData() throws IOException {
    Running running = up(point, "--data", data, "--nodes", 1);
    Path other = sandbox.directory("other");
    sandbox
        .coaresfs("up", other, "--data", data)
        .refused(1, "in use by another 'up'", "another --data");
    assertThat(
            sandbox.coaresfs("admin", "--socket", data.resolve("admin.sock"), "status").succeeded())
        .contains("replica:1");
    assertStoppedCleanly(running.signal("INT"));

    sandbox
        .coaresfs("up", point, "--data", data, "--nodes", 3)
        .refused(1, "not 3", "leave out --nodes");
    sandbox
        .coaresfs("up", point, "--data", data, "--scheme", "ec:2+1")
        .refused(1, "replica:1, not ec:2+1", "reconfigure");
    String port = Files.readString(data.resolve("layout")).replaceAll("(?s).* ", "").strip();
    try (ServerSocket taken =
        new ServerSocket(Integer.parseInt(port), 1, InetAddress.getLoopbackAddress())) {
      sandbox.coaresfs("up", point, "--data", data).refused(1, "port " + port, "stop the program");
    }
    Files.writeString(data.resolve("layout"), "coaresfs up 2\n");
    sandbox.coaresfs("up", point, "--data", data).refused(1, "newer CoaresFS", "use that release");
  }

  @Test
  void servesAUserWhoIsNotRootAtTwoPlacesWithNoOptions() {
    Path home = sandbox.directory("home");
    sandbox.run("chown", "65534:65534", home.toString()).succeeded();
    String script =
        """
        up() { "$COARESFS" up "$@" >"$1.log" & until grep -qs Mounted "$1.log"; do kill -0 $!; sleep 0.1; done; }
        up one; first=$!
        up two --nodes 1; second=$!
        echo mine >one/file
        echo "two holds [$(ls two)]"
        rm one.log; kill -KILL $first; wait $first || true
        up one
        cat one/file
        fusermount3 -u two; wait $second
        kill $!; wait $!
        echo "$(ls .local/share/coaresfs | wc -l) volumes, $(grep -c "$HOME" /proc/self/mounts) mounts"
        """;
    List<String> asNobody =
        List.of(
            "setpriv",
            "--reuid=65534",
            "--regid=65534",
            "--clear-groups",
            "env",
            "--chdir=" + home,
            "--unset=XDG_DATA_HOME",
            "HOME=" + home,
            "COARESFS=" + Installation.launcher(),
            "bash",
            "-ec",
            script);

    String seen = sandbox.run(OwnDevices.withFuseForAll(asNobody)).succeeded();

    assertThat(seen.lines()).containsExactly("two holds []", "mine", "2 volumes, 0 mounts");
  }

  @Test
  void onlyItsOwnUserGetsInThroughItsPorts() throws IOException {
    String printed = up(point, "--data", data, "--nodes", 1).awaitOutput("tls:").out();
    String node = printed.replaceAll("(?s).*node: +(\\S+).*", "$1");
    String tls = printed.replaceAll("(?s).*tls: +", "").strip();
    Files.writeString(point.resolve("diary"), "private");
    Path copy = sandbox.path("copy");

    sandbox.coaresfs("get", node, "/diary", copy).refused(1, "TLS");
    assertThat(
            sandbox
                .run("setpriv", "--reuid=65534", "--regid=65534", "--clear-groups", "ls", tls)
                .err())
        .contains("Permission denied");

    sandbox.coaresfs("get", "--tls", tls, node, "/diary", copy).succeeded();
    assertThat(copy).hasContent("private");
  }

  private Running up(Object... arguments) {
    List<String> words = Sandbox.command(arguments);
    words.add(1, "up");
    return sandbox.start("up", words).awaitOutput(READY);
  }

  private void assertStoppedCleanly(Running up) {
    Result result = up.finish();
    result.succeeded();
    assertThat(result.err()).isEmpty();
    assertThat(sandbox.mountPoints()).isEmpty();
  }
}
