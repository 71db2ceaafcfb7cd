package org.coaresfs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.coaresfs.cli.harness.Cluster;
import org.coaresfs.cli.harness.Mounts;
import org.coaresfs.cli.harness.Running;
import org.coaresfs.cli.harness.Sandbox;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Writes of a mount that was frozen or cut off when they were due. */
class LateWritesIT {
  private static final String ATTEMPT =
      """
      import errno, fcntl, subprocess
      def attempt(*calls):
          for call in calls:
              try:
                  call()
                  print("done", end=" ")
              except OSError as error:
                  print(errno.errorcode[error.errno], end=" ")
          print()
      """;

  private static final String DAEMON =
      """
      answer, teller = os.pipe()
      if os.fork() == 0:
          fcntl.flock(os.open(f"{A}/third", os.O_RDWR | os.O_CREAT), fcntl.LOCK_EX)
          if os.fork() == 0:
              os.setsid()
              input("detached\\n")
              attempt(lambda: os.mkdir(f"{A}/daemon"))
          os._exit(0)
      os.wait(), os.close(teller), os.read(answer, 1)
      """;

  @ParameterizedTest
  @ValueSource(strings = {"rw", "merge_saves"})
  void aProgramThatLostItsLockChangesNothingUntilItLetsGo(String option) {
    try (Cluster cluster = Cluster.of(1, "replica:1")) {
      Mounts mounts = Mounts.of(cluster, "-o", option);
      mounts.bash("mkdir \"$A/directory\"; cd \"$A\"; echo old | tee kept moved saved");
      Running child =
          mounts
              .startBash(
                  """
                  exec 3>"$A/log"
                  flock "$A/second" bash -c '
                    echo held; read; echo stale >&3
                    python3 -c "import os; os.posix_fallocate(3, 0, 9)"
                    python3 -c "import os; os.copy_file_range(0, 3, 3)" <"$A/saved"' 2>&1 || true
                  """)
              .awaitOutput("held");
      Running daemon = mounts.startPython(ATTEMPT + DAEMON).awaitOutput("detached");
      Running holder =
          mounts
              .startPython(
                  ATTEMPT
                      + """
                      lock, journal = (os.open(f"{A}/{n}", os.O_RDWR | os.O_CREAT) for n in ("lock", "journal"))
                      fcntl.lockf(lock, fcntl.LOCK_EX)
                      for name in "kept", "moved", "saved":
                          open(f"{A}/{name}").read()
                      save = os.open(f"{A}/saved", os.O_WRONLY | os.O_TRUNC)
                      os.write(save, b"stale")
                      os.write(journal, b"stale")
                      os.kill(%d, 19)
                      input("frozen\\n")
                      attempt(lambda: os.unlink(f"{A}/kept"), lambda: os.rmdir(f"{A}/directory"),
                              lambda: os.rename(f"{A}/kept", f"{A}/moved"), lambda: open(f"{A}/kept", "w"),
                              lambda: os.setxattr(f"{A}/kept", "user.a", b""), lambda: open(f"{A}/new", "x"))
                      attempt(lambda: os.close(lock), lambda: os.close(save))
                      subprocess.run(["true"])
                      attempt(lambda: os.fsync(journal), lambda: os.fsync(journal), lambda: os.close(journal))
                      attempt(lambda: os.unlink(f"{A}/kept"), lambda: os.close(os.open(f"{A}/journal", os.O_RDWR)))
                      """
                          .formatted(cluster.mountProcess("a").pid()))
              .awaitOutput("frozen");
      mounts.python("import fcntl; fcntl.lockf(os.open(f'{B}/lock', os.O_RDWR), fcntl.LOCK_EX)");
      cluster.mountProcess("a").signal("CONT");

      holder.send("go");
      child.send("go");
      daemon.send("go");
      assertThat(holder.finish().succeeded().lines().map(String::strip))
          .containsExactly(
              "frozen", "EIO EIO EIO EIO EIO EIO", "EIO EIO", "EIO EIO EIO", "done done");
      assertThat(child.finish().succeeded()).contains("Input/output error");
      assertThat(daemon.finish().succeeded()).endsWith("EIO");
      assertThat(mounts.b().resolve("journal")).isEmptyFile();
      assertThat(mounts.b().resolve("saved")).hasContent("old");
      assertThat(mounts.b().resolve("log")).isEmptyFile();
    }
  }

  @Test
  void savesThatFailedInAnOutageEndUpInTheFileBesideItOrOnTheLocalDisk() {
    try (Cluster cluster = Cluster.of(1, "replica:1")) {
      Sandbox sandbox = cluster.sandbox();
      Path patient = cluster.mount("patient", "-o", "timeout=3s");
      Mounts mounts = new Mounts(cluster, patient, cluster.mount("b"), sandbox.directory("local"));
      Running stopped = mountWithState(cluster, sandbox.directory("stopped"), mounts.local(), "rw");
      mounts.bash("cd \"$B\"; echo original | tee alone overtaken stranded");
      Running saver =
          mounts
              .startPython(
                  ATTEMPT
                      + """
                      from concurrent.futures import ThreadPoolExecutor
                      paths = f"{A}/alone", f"{A}/overtaken", "%s/stranded"
                      files = [os.open(path, os.O_WRONLY) for path in paths]
                      input("open\\n")
                      for fd in files:
                          os.write(fd, b"too late")
                      attempt(*[ThreadPoolExecutor().submit(os.close, fd).result for fd in files])
                      """
                          .formatted(sandbox.path("stopped")))
              .awaitOutput("open");
      cluster.kill(0);
      saver.send("go");
      assertThat(saver.finish().succeeded()).contains("EIO EIO EIO");

      sandbox.run("fusermount3", "-u", patient.toString()).succeeded();
      stopped.signal("TERM");
      Running unmounted = cluster.mountProcess("patient");
      unmounted.awaitThat("keeps trying", () -> unmounted.err().contains("last writes, still"));
      assertThat(stopped.finish().err()).contains("copy them back from " + mounts.local());
      assertThat(mounts.bash("cat coaresfs/unsaved/*/stranded")).isEqualTo("too late");

      unmounted.signal("STOP");
      cluster.start(0);
      mounts.bash("echo work >\"$B/overtaken\"");
      unmounted.signal("CONT").finish();
      assertThat(mounts.bash("cd \"$B\"; cat alone overtaken overtaken.conflict-*").lines())
          .containsExactly("too late", "work", "too late");
    }
  }

  @Test
  void aMergedSaveThatFailsIsKeptAndFailsWhoeverWroteIntoIt() {
    try (Cluster cluster = Cluster.of(1, "replica:1")) {
      Path point = cluster.sandbox().directory("merging");
      Mounts mounts = new Mounts(cluster, point, point, cluster.sandbox().directory("local"));
      Running mount = mountWithState(cluster, point, mounts.local(), "merge_saves");
      mounts.bash("echo original >\"$A/file\"");
      Running saver =
          mounts
              .startPython(
                  ATTEMPT
                      + """
                      open(f"{A}/file").read()
                      other = os.open(f"{A}/file", os.O_WRONLY | os.O_APPEND)
                      save = os.open(f"{A}/file", os.O_WRONLY | os.O_TRUNC)
                      input("open\\n")
                      os.write(save, b"too")
                      os.write(other, b" late")
                      attempt(lambda: os.close(save))
                      input()
                      attempt(lambda: os.fsync(other))
                      """)
              .awaitOutput("open");
      cluster.kill(0);
      saver.send("go");
      mount.awaitThat("keeps the save", () -> mount.err().contains("They are kept in"));
      cluster.start(0);
      saver.send("go");

      assertThat(saver.finish().succeeded().lines().map(String::strip))
          .containsExactly("open", "EIO", "EIO");
      assertThat(mounts.bash("cat coaresfs/unsaved/*/file")).isEqualTo("too late");
    }
  }

  private static Running mountWithState(Cluster cluster, Path point, Path state, String option) {
    List<String> words = new ArrayList<>(List.of("env", "XDG_STATE_HOME=" + state));
    words.addAll(Sandbox.command("mount", cluster.seeds(), point, "-o", "timeout=3s," + option));
    Sandbox sandbox = cluster.sandbox();
    return sandbox.start("mount", words).awaitThat("is mounted", () -> sandbox.serves(point));
  }
}
