package org.coaresfs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.coaresfs.cli.harness.Mounts;
import org.coaresfs.cli.harness.Running;
import org.coaresfs.cli.harness.SharedCluster;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@ExtendWith(SharedCluster.class)
class LocksIT {
  /** Defines lock(fd, kind, wait), which locks a whole file in each of the three ways. */
  private static final String LOCK =
      """
      import fcntl, signal, struct
      def lock(fd, kind, wait=True):
          how = fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB)
          if kind == "ofd":
              whole = struct.pack("hhqqi4x", fcntl.F_WRLCK, 0, 0, 0, 0)
              fcntl.fcntl(fd, fcntl.F_OFD_SETLKW if wait else fcntl.F_OFD_SETLK, whole)
          else:
              (fcntl.flock if kind == "flock" else fcntl.lockf)(fd, how)
      """;

  @ParameterizedTest
  @ValueSource(strings = {"fcntl", "ofd", "flock"})
  void aLockKeepsAnotherHostOutUntilItsProcessDies(String kind, Mounts mounts) {
    Running holder = hold(mounts, mounts.a(), kind);
    Running waiter = waitFor(mounts, kind);

    holder.kill();

    assertThat(waiter.finish().succeeded().lines()).containsExactly("busy", "granted");
  }

  @Test
  void aLockEndsWithItsMount(Mounts mounts) {
    Path directory = mounts.cluster().mount("doomed").resolve(mounts.a().getFileName());
    hold(mounts, directory, "fcntl");
    Running waiter = waitFor(mounts, "fcntl");

    mounts.cluster().mountProcess("doomed").kill();

    assertThat(waiter.finish().succeeded().lines()).containsExactly("busy", "granted");
  }

  @Test
  void anInterruptedWaitTakesNoLock(Mounts mounts) {
    String seen =
        mounts.python(
            LOCK
                + """
                def interrupt(*_):
                    raise TimeoutError
                first, second = (os.open(f"{m}/f", os.O_RDWR | os.O_CREAT) for m in (A, B))
                lock(first, "flock")
                signal.signal(signal.SIGALRM, interrupt)
                signal.alarm(1)
                try:
                    lock(second, "flock")
                except TimeoutError:
                    print("interrupted")
                fcntl.flock(first, fcntl.LOCK_UN)
                lock(first, "flock")
                print("free")
                """);
    assertThat(seen.lines()).containsExactly("interrupted", "free");
  }

  @Test
  void onlyOverlappingRangesWithAWriterConflict(Mounts mounts) {
    String seen =
        mounts.python(
            """
            import fcntl, struct
            here, there = (os.open(f"{m}/f", os.O_RDWR | os.O_CREAT) for m in (A, B))
            def take(fd, how, start, length):
                try:
                    fcntl.lockf(fd, how | fcntl.LOCK_NB, length, start)
                    return "yes"
                except BlockingIOError:
                    return "no"
            EX, SH = fcntl.LOCK_EX, fcntl.LOCK_SH
            print(take(here, EX, 10, 10), take(here, SH, 30, 10))
            probe = struct.pack("hhqqi4x", fcntl.F_RDLCK, 0, 0, 0, 0)
            kind, _, start, length, _ = struct.unpack("hhqqi4x", fcntl.fcntl(there, fcntl.F_GETLK, probe))
            print(kind == fcntl.F_WRLCK, start, length)
            print(take(there, EX, 0, 10), take(there, SH, 19, 1), take(there, SH, 35, 9), take(there, EX, 39, 0))
            fcntl.lockf(here, fcntl.LOCK_UN, 2, 14)
            print(take(there, EX, 14, 2), take(there, EX, 16, 1))
            """);
    assertThat(seen.lines()).containsExactly("yes yes", "True 10 10", "yes no yes no", "yes no");
  }

  @Test
  void lockingRefreshesAndUnlockingCommits(Mounts mounts) {
    String count =
        """
        import fcntl
        fd = os.open(f"{%s}/counter", os.O_RDWR | os.O_CREAT)
        for _ in range(50):
            fcntl.lockf(fd, fcntl.LOCK_EX)
            os.pwrite(fd, b"%%d" %% (int(os.pread(fd, 20, 0) or 0) + 1), 0)
            fcntl.lockf(fd, fcntl.LOCK_UN)
        """;
    Running other = mounts.startPython(count.formatted("A"));
    mounts.python(count.formatted("B"));
    other.finish().succeeded();

    assertThat(mounts.bash("cat \"$A/counter\"")).isEqualTo("100");
  }

  private static Running hold(Mounts mounts, Path directory, String kind) {
    String program =
        """
        lock(os.open("%s/f", os.O_RDWR | os.O_CREAT), "%s")
        print("held")
        signal.pause()
        """;
    return mounts.startPython(LOCK + program.formatted(directory, kind)).awaitOutput("held");
  }

  private static Running waitFor(Mounts mounts, String kind) {
    String program =
        """
        fd = os.open(f"{B}/f", os.O_RDWR)
        try:
            lock(fd, "%1$s", wait=False)
        except BlockingIOError:
            print("busy")
        lock(fd, "%1$s")
        print("granted")
        """;
    return mounts.startPython(LOCK + program.formatted(kind)).awaitOutput("busy");
  }
}
