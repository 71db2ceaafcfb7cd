package org.coaresfs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.coaresfs.cli.harness.Mounts;
import org.coaresfs.cli.harness.SharedCluster;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** Cached writes whose pages are dropped and read again before the mount hears of them. */
@ExtendWith(SharedCluster.class)
class OvertakenWritesIT {
  private static final String PRELUDE =
      """
      import mmap, signal, threading, time
      from concurrent.futures import ThreadPoolExecutor
      PAGE = mmap.PAGESIZE
      other = ThreadPoolExecutor(1)
      def load(path):
          with open(path, "rb") as f:
              return f.read()
      fd = os.open(f"{A}/f", os.O_RDWR | os.O_CREAT)
      os.write(fd, b"o" * 2 * PAGE), os.fsync(fd)
      """;

  /**
   * The write's second page comes from a mapping on a frozen mount, which stops it with its first
   * page in the cache. Mapping an appending descriptor drops all pages.
   */
  private static final String OVERTAKEN =
      """
      with open(f"{B}/source", "wb") as f:
          f.write(b"n" * PAGE)
      source = mmap.mmap(os.open("%s/source", os.O_RDONLY), 0, prot=mmap.PROT_READ)
      appender = os.open(f"{A}/f", os.O_RDWR | os.O_APPEND)
      view = mmap.mmap(fd, 0)
      def overtake(start, meanwhile, *more):
          os.kill(%d, signal.SIGSTOP)
          try:
              time.sleep(0.2)
              write = other.submit(os.pwritev, fd, [b"n" * (PAGE - start), source, *more], start)
              while os.pread(fd, 1, start) != b"n":
                  assert not write.done()
              mmap.mmap(appender, PAGE, flags=mmap.MAP_PRIVATE).close()
              assert more or os.pread(fd, 1, start) == b"o"
              meanwhile()
          finally:
              os.kill(%2$d, signal.SIGCONT)
          assert write.result() == (2 + len(more)) * PAGE - start
      """;

  @Test
  void aReadThatOvertakesAWriteLeavesNoOldPage(Mounts mounts) {
    check(
        mounts,
        overtaken(mounts, "overtaken")
            + """
            overtake(0, lambda: None)
            assert os.pread(fd, 2 * PAGE, 0) == load(f"{A}/f") == b"n" * 2 * PAGE
            """);
  }

  @Test
  void aWriteFromAMappingOfItsOwnFileLeavesNoOldPage(Mounts mounts) {
    check(
        mounts,
        overtaken(mounts, "own")
            + """
            overtake(0, lambda: None, memoryview(view)[:PAGE])
            assert os.pread(fd, 2 * PAGE, 0) == b"n" * 2 * PAGE
            """);
  }

  @Test
  void aStoreToTheOldPageUndoesNoWrite(Mounts mounts) {
    check(
        mounts,
        overtaken(mounts, "stored")
            + """
            overtake(1, lambda: view.__setitem__(0, ord("m")))
            view.flush(), os.fsync(fd)
            assert load(f"{A}/f") == load(f"{B}/f") == b"m" + b"n" * (2 * PAGE - 1)
            """);
  }

  @Test
  void aWriteThatKeepsItsLastPageLockedDoesNotWaitForItsDrop(Mounts mounts) {
    check(
        mounts,
        """
        for value in range(200):
            os.posix_fadvise(fd, 0, 0, os.POSIX_FADV_DONTNEED)
            other.submit(os.pread, fd, 2 * PAGE, 0).result()
            os.posix_fadvise(fd, 0, 0, os.POSIX_FADV_DONTNEED)
            start = (100, PAGE - 50)[value % 2]
            os.pwrite(fd, bytes([value]) * 50, start)
            assert os.pread(fd, 50, start) == bytes([value]) * 50
        """);
  }

  private static String overtaken(Mounts mounts, String name) {
    return OVERTAKEN.formatted(
        mounts.cluster().mount(name).resolve(mounts.a().getFileName()),
        mounts.cluster().mountProcess(name).pid());
  }

  private static void check(Mounts mounts, String program) {
    assertThat(mounts.python(PRELUDE + program + "print('passed')")).isEqualTo("passed");
  }
}
