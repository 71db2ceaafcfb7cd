package org.coaresfs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.coaresfs.cli.harness.Mounts;
import org.coaresfs.cli.harness.SharedCluster;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * Writes that go past the page cache, beside readers and mappings, and through AIO and io_uring.
 */
@ExtendWith(SharedCluster.class)
class DirectWritesIT {
  private static final String PRELUDE =
      """
      sys.dont_write_bytecode = True
      sys.path.append("%s")
      import mmap, signal
      from asynchronous import aligned, engines
      MIB = 1 << 20
      def load(path):
          with open(path, "rb") as f:
              return f.read()
      def meanwhile(step):
          parent, child = os.getpid(), os.fork()
          if child == 0:
              while os.getppid() == parent:
                  step()
              os._exit(0)
          return lambda: (os.kill(child, signal.SIGKILL), os.waitpid(child, 0))
      """
          .formatted(Path.of("src/test/python").toAbsolutePath());

  @Test
  void aMappingOfAnAppendingDescriptorIsWrittenBackInPlace(Mounts mounts) {
    check(
        mounts,
        """
        with open(f"{A}/f", "a+b", buffering=0) as f:
            f.write(b"x" * 4096)
            if tuple(map(int, os.uname().release.split(".")[:2])) >= (6, 7):
                view = mmap.mmap(f.fileno(), 0)
                view[:1] = b"y"
                view.flush()
                assert load(f"{B}/f") == b"y" + b"x" * 4095
        """);
  }

  @Test
  void storesToAMappingUndoNoWriteToTheSamePage(Mounts mounts) {
    check(
        mounts,
        """
        writer = os.open(f"{A}/f", os.O_WRONLY | os.O_CREAT | os.O_TRUNC)
        os.write(writer, bytes(4096))
        view = mmap.mmap(os.open(f"{A}/f", os.O_RDWR), 0)
        stop = meanwhile(lambda: view.__setitem__(0, 1))
        for offset in range(1, 1000):
            os.pwrite(writer, b"w", offset)
        stop(), view.flush()
        assert load(f"{B}/f")[1:1000].count(b"w") == 999
        """);
  }

  @Test
  void anAsynchronousWriteWithDsyncIsCommittedWhenItCompletes(Mounts mounts) {
    check(
        mounts,
        """
        for i, engine in enumerate(engines()):
            for access in os.O_RDWR, os.O_WRONLY:
                name = f"{i}-{access}"
                fd = os.open(f"{A}/{name}", access | os.O_CREAT | os.O_DIRECT | os.O_DSYNC)
                os.write(fd, aligned(bytes(8192)))
                assert engine.write(fd, (4096, aligned(b"n" * 4096))) == [4096]
                assert load(f"{B}/{name}") == bytes(4096) + b"n" * 4096, name
        """);
  }

  @Test
  void thePartsOfAnAsynchronousAppendLandInOrder(Mounts mounts) {
    check(
        mounts,
        """
        data = aligned(b"".join(bytes([part]) * MIB for part in range(8)))
        for i, engine in enumerate(engines() * 3):
            fd = os.open(f"{A}/{i}", os.O_WRONLY | os.O_CREAT | os.O_APPEND)
            assert engine.write(fd, (0, data)) == [len(data)]
            os.close(fd)
            assert load(f"{B}/{i}") == data[:], i
        """);
  }

  @Test
  void asynchronousWritesBesideAReaderEndAndLeaveNoOldPage(Mounts mounts) {
    check(
        mounts,
        """
        PART, PARTS = 8192, 48
        for i, engine in enumerate(engines()):
            for access in os.O_RDWR | os.O_DIRECT, os.O_WRONLY:
                path = f"{A}/{i}-{access}"
                fd = os.open(path, access | os.O_CREAT)
                os.write(fd, aligned(bytes(PART * PARTS)))
                reader = os.open(path, os.O_RDONLY)
                stop = meanwhile(lambda: os.pread(reader, PART * PARTS, 0))
                for value in range(1, 12):
                    data = aligned(bytes([value]) * PART)
                    assert engine.write(fd, *((n * PART, data) for n in range(PARTS))) == [PART] * PARTS
                    assert load(path).count(value) == PART * PARTS, path
                stop()
        """);
  }

  private static void check(Mounts mounts, String program) {
    assertThat(mounts.python(PRELUDE + program + "print('passed')")).isEqualTo("passed");
  }
}
