package org.coaresfs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.coaresfs.cli.harness.Mounts;
import org.coaresfs.cli.harness.SharedCluster;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** The kernel caches names, attributes and pages. None of that may show. */
@ExtendWith(SharedCluster.class)
class KernelCachesIT {
  private static final String PRELUDE =
      """
      import errno, fcntl, mmap, signal, threading, time
      def save(path, data):
          with open(path, "wb") as f:
              f.write(data)
      def load(path):
          try:
              with open(path, "rb") as f:
                  return f.read()
          except FileNotFoundError:
              return None
      def eventually(condition):
          deadline = time.monotonic() + 30
          while not condition():
              assert time.monotonic() < deadline
              time.sleep(0.05)
      """;

  @Test
  void openFollowsNamesThatAnotherHostHasJustChanged(Mounts mounts) {
    check(
        mounts,
        """
        for i in range(20):
            a, b, c = (f"/{name}{i}" for name in "abc")
            save(A + a, b"1")
            os.link(A + a, A + b)
            assert load(B + a) == load(B + b) == b"1"
            os.rename(A + a, A + c)
            assert load(B + c) == b"1" and load(B + a) is None
            save(A + a, b"2")
            os.rename(A + a, A + b)
            save(B + b, b"3")
            assert (load(A + b), load(A + c)) == (b"3", b"1"), "O_TRUNC hit the replaced file"
        """);
  }

  @Test
  void aLookupThatExpectedAnotherFileGivesTheOneThatHasTheName(Mounts mounts) {
    check(
        mounts,
        """
        for name in "fg":
            save(f"{B}/{name}", b"old")
        save(f"{A}/new", b"longer")
        os.rename(f"{A}/new", f"{A}/f")
        os.unlink(f"{A}/g")
        eventually(lambda: os.stat(f"{B}/f").st_size == 6 and not os.path.exists(f"{B}/g"))
        assert load(f"{B}/f") == b"longer"
        """);
  }

  @Test
  void aMissingSecurityLabelReadsAsUnsupportedAndAStoredOneIsKept(Mounts mounts) {
    check(
        mounts,
        """
        save(f"{A}/f", b"")
        for name, expected in (("selinux", errno.EOPNOTSUPP), ("other", errno.ENODATA)):
            try:
                raise AssertionError(os.getxattr(f"{A}/f", "security." + name))
            except OSError as e:
                assert e.errno == expected, e
        os.setxattr(f"{A}/f", "security.selinux", b"label")
        assert os.getxattr(f"{B}/f", "security.selinux") == b"label"
        """);
  }

  @Test
  void aChangeByPathGoesToTheFileThatHasTheNameNow(Mounts mounts) {
    check(
        mounts,
        """
        for i in range(20):
            save(f"{A}/f{i}", b"old")
            save(f"{A}/new", b"new")
            os.stat(f"{B}/f{i}")
            os.rename(f"{A}/new", f"{A}/f{i}")
            os.truncate(f"{B}/f{i}", 1)
            assert load(f"{A}/f{i}") == b"n"
        """);
  }

  @Test
  void aRemovedFileCanBeOpenedAgainThroughItsDescriptor(Mounts mounts) {
    check(
        mounts,
        """
        save(f"{A}/f", b"kept")
        fd = os.open(f"{B}/f", os.O_RDONLY)
        os.unlink(f"{A}/f")
        for _ in range(3):
            assert load(f"/proc/self/fd/{fd}") == b"kept" and load(f"{B}/f") is None
        assert os.fstat(fd).st_nlink == 0
        """);
  }

  @Test
  void fstatAfterOpenShowsWhatAnotherHostHasJustChanged(Mounts mounts) {
    check(
        mounts,
        """
        changes = (lambda p: None, lambda p: save(p, b"two"), lambda p: os.chmod(p, 0o600),
                   lambda p: os.chown(p, 7, 8), lambda p: os.utime(p, (1, 2)))
        def attributes(path):
            with open(path, "rb") as f:
                s = os.fstat(f.fileno())
                return s.st_mode, s.st_uid, s.st_gid, s.st_size, s.st_mtime_ns, s.st_ctime_ns
        for i, change in enumerate(changes * 4):
            save(f"{A}/{i}", b"one")
            attributes(f"{B}/{i}")
            change(f"{A}/{i}")
            assert attributes(f"{B}/{i}") == attributes(f"{A}/{i}"), i
        """);
  }

  @Test
  void hostsThatCreateOneNameAtOnceOpenOneFile(Mounts mounts) {
    check(
        mounts,
        """
        together = threading.Barrier(2)
        def append(mount):
            for i in range(40):
                together.wait(30)
                with open(f"{mount}/{i}", "ab") as f:
                    f.write(b"x")
        other = threading.Thread(target=append, args=(A,))
        other.start(), append(B), other.join()
        assert all(load(f"{A}/{i}") == b"xx" for i in range(40))
        """);
  }

  @Test
  void aProgramThatAnotherHostHasLengthenedRuns(Mounts mounts) {
    assertThat(
            mounts.bash(
                """
                cp /bin/true $A/program
                $B/program
                cat /bin/bash >$A/program
                $B/program -c 'echo whole'
                """))
        .isEqualTo("whole");
  }

  @Test
  void openDescriptorsAndMappingsFollowAnOverwriteThatKeepsSizeAndTime(Mounts mounts) {
    check(
        mounts,
        """
        def overwrite(data):
            fd = os.open(f"{A}/f", os.O_WRONLY | os.O_CREAT)
            os.write(fd, data * 5000), os.utime(fd, (1, 1)), os.close(fd)
        overwrite(b"a")
        fd = os.open(f"{B}/f", os.O_RDONLY)
        view = mmap.mmap(fd, 0, prot=mmap.PROT_READ)
        assert view[:1] == os.pread(fd, 1, 4999) == b"a"
        overwrite(b"b")
        eventually(lambda: view[:1] == b"b")
        overwrite(b"c")
        eventually(lambda: os.pread(fd, 1, 4999) == b"c")
        """);
  }

  @Test
  void appendsLeaveNothingWrongInThePageCache(Mounts mounts) {
    check(
        mounts,
        """
        save(f"{A}/f", b"0")
        early = os.open(f"{B}/f", os.O_RDWR | os.O_APPEND)
        late = os.open(f"{B}/f", os.O_RDWR)
        fcntl.fcntl(late, fcntl.F_SETFL, os.O_APPEND)
        expected = b"0"
        for fd in early, late, early, late:
            assert load(f"{B}/f") == expected
            with open(f"{A}/f", "ab") as f:
                f.write(b"there")
            os.write(fd, b"here"), os.fsync(fd)
            expected += b"therehere"
        assert load(f"{B}/f") == load(f"{A}/f") == expected
        if tuple(map(int, os.uname().release.split(".")[:2])) >= (6, 7):
            assert mmap.mmap(early, 0)[:] == expected
        """);
  }

  @Test
  void aReaderOnTheSameHostNeverSeesOldPagesOfAFileThatIsBeingStreamed(Mounts mounts) {
    check(
        mounts,
        """
        for name, flags in ("new", os.O_TRUNC), ("log", os.O_APPEND):
            writer = os.open(f"{A}/{name}", os.O_WRONLY | os.O_CREAT | flags)
            reader = os.open(f"{A}/{name}", os.O_RDONLY)
            feeder = threading.Thread(target=lambda: [os.write(writer, b"x" * 7) for _ in range(2000)])
            feeder.start()
            while feeder.is_alive():
                assert 0 not in os.pread(reader, 20000, 0)
            assert os.pread(reader, 20000, 0) == b"x" * 14000
        """);
  }

  @Test
  void aStreamingWriterThatGoesBackIsSeenByOpenAndByLaterReaders(Mounts mounts) {
    check(
        mounts,
        """
        writer = os.open(f"{A}/f", os.O_WRONLY | os.O_CREAT | os.O_TRUNC)
        os.write(writer, b"a" * 9000)
        for header in b"b", b"c", b"d":
            load(f"{A}/f"), time.sleep(0.05)
            os.pwrite(writer, header, 0)
            assert load(f"{A}/f") == header + b"a" * 8999
        view = mmap.mmap(os.open(f"{A}/f", os.O_RDWR), 0)
        view[1:2] = b"m"
        os.pwrite(writer, b"w", 2)
        assert view[:4] == b"dmwa"
        view.flush(), os.close(writer)
        assert load(f"{B}/f")[:4] == b"dmwa"
        """);
  }

  @Test
  void aSynchronousWriteIsVisibleBeforeItsDescriptorIsClosed(Mounts mounts) {
    check(
        mounts,
        """
        for i, flags in enumerate((os.O_SYNC, os.O_DSYNC | os.O_APPEND, os.O_SYNC | os.O_DIRECT)):
            page = mmap.mmap(-1, 4096)
            page[:5] = b"hello"
            os.write(os.open(f"{A}/{i}", os.O_WRONLY | os.O_CREAT | flags), page)
            assert load(f"{B}/{i}") == page[:]
        """);
  }

  @Test
  void aListingUnderWayDoesNotBringBackWhatThisHostHasChanged(Mounts mounts) {
    check(
        mounts,
        """
        names = [f"{i:0200}" for i in range(200)]
        for name in names:
            os.mknod(f"{A}/{name}")
        listing = os.scandir(A)
        next(listing)
        for gone, grown in zip(names[-10::2], names[-9::2]):
            os.unlink(f"{A}/{gone}"), save(f"{A}/{grown}", b"x")
        list(listing)
        for gone, grown in zip(names[-10::2], names[-9::2]):
            assert not os.path.exists(f"{A}/{gone}") and os.stat(f"{A}/{grown}").st_size == 1
        """);
  }

  @Test
  void aStormOfSignalsFailsNoCall(Mounts mounts) {
    check(
        mounts,
        """
        signal.signal(signal.SIGALRM, lambda *_: None)
        signal.setitimer(signal.ITIMER_REAL, 0.001, 0.001)
        for i in range(50):
            os.mkdir(f"{A}/d"), save(f"{A}/d/f", b"x"), os.rename(f"{A}/d/f", f"{A}/{i}")
            assert os.stat(f"{B}/{i}").st_size == 1
            os.rmdir(f"{B}/d")
        signal.setitimer(signal.ITIMER_REAL, 0)
        """);
  }

  @Test
  void aLockThatEndsWithItsDescriptorIsFreeAtOnce(Mounts mounts) {
    check(
        mounts,
        """
        for i in range(30):
            with open(f"{A}/f", "w") as f:
                fcntl.flock(f, fcntl.LOCK_EX | fcntl.LOCK_NB)
        """);
  }

  private static void check(Mounts mounts, String program) {
    assertThat(mounts.python(PRELUDE + program + "print('passed')")).isEqualTo("passed");
  }
}
