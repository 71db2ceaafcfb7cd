package org.coaresfs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.coaresfs.cli.harness.Cluster;
import org.coaresfs.cli.harness.Mounts;
import org.coaresfs.cli.harness.Running;
import org.junit.jupiter.api.Test;

class OutageIT {
  private static final String ATTEMPT =
      """
      import errno, signal, time
      def attempt(call):
          began = time.monotonic()
          try:
              call()
              print("done")
          except OSError as error:
              print(errno.errorcode[error.errno], "after the timeout" if time.monotonic() - began > 2.5 else "early")
      """;

  @Test
  void withoutAQuorumCallsWaitThenFailOrAreInterruptedAndTheMountsRecover() {
    try (Cluster cluster = Cluster.of(3, "replica:3")) {
      Path patient = cluster.mount("patient", "-o", "timeout=1h");
      Path hasty = cluster.mount("hasty", "-o", "timeout=3s");
      Mounts mounts = new Mounts(cluster, hasty, patient, cluster.sandbox().directory("local"));
      mounts.bash("echo kept >\"$B/old\"");
      Running failing =
          mounts
              .startPython(
                  ATTEMPT
                      + """
                      fd = os.open(f"{A}/old", os.O_WRONLY | os.O_APPEND)
                      input("ready\\n")
                      attempt(lambda: os.mkdir(f"{A}/directory"))
                      attempt(lambda: (os.write(fd, b"unsure"), os.fsync(fd)))
                      """)
              .awaitOutput("ready");

      cluster.kill(0, 1);
      Running waiting = mounts.startBash("echo late >\"$B/new\"");
      failing.send("go");
      assertThat(failing.finish().succeeded().lines())
          .containsExactly("ready", "EIO after the timeout", "EIO after the timeout");
      assertThat(mounts.startBash("timeout --signal=INT 1 cat \"$B/old\"").finish().exitCode())
          .isEqualTo(124);
      assertThat(cluster.status(2).at("/volume/health").asText())
          .isEqualToIgnoringCase("unavailable");
      assertThat(waiting.isAlive()).isTrue();

      cluster.start(0);
      waiting.finish().succeeded();
      String seen = mounts.bash("until cat \"$A/new\"; do sleep 0.1; done; head -n 1 \"$B/old\"");
      assertThat(seen.lines()).containsExactly("late", "kept");
    }
  }
}
