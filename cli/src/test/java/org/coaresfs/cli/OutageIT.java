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

  /** Asks the kernel which pages it has, since a read of a dropped one would be stuck too. */
  private static final String STUCK_READER =
      """
      import ctypes, mmap, signal, threading, time
      SIZE = 16 << 20
      with open(f"{B}/f", "wb") as f:
          f.write(os.urandom(SIZE))
      fd = os.open(f"{A}/f", os.O_RDWR)
      os.posix_fadvise(fd, 0, 0, os.POSIX_FADV_RANDOM)
      view = mmap.mmap(fd, 0)
      def cached():
          pages = (ctypes.c_ubyte * (SIZE // mmap.PAGESIZE))()
          start = ctypes.byref(ctypes.c_char.from_buffer(view))
          assert ctypes.CDLL(None).mincore(start, ctypes.c_size_t(SIZE), pages) == 0
          return sum(page & 1 for page in pages)
      while cached() < 2:
          os.pread(fd, 1, SIZE - 1), os.pread(fd, 1, 0)
      os.kill(%d, signal.SIGKILL)
      stuck = threading.Thread(target=os.pread, args=(fd, 1, SIZE // 2), daemon=True)
      stuck.start()
      while cached():
          time.sleep(0.05)
      print("stuck" if stuck.is_alive() else "answered")
      os._exit(0)
      """;

  @Test
  void aMountThatIsCutOffDropsThePagesOnBothSidesOfAStuckRead() {
    try (Cluster cluster = Cluster.of(1, "replica:1")) {
      Mounts.of(cluster, "-o", "timeout=1h")
          .startPython(STUCK_READER.formatted(cluster.node(0).pid()))
          .awaitOutput("stuck");
    }
  }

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
