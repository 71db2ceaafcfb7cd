package org.coaresfs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.coaresfs.cli.harness.Mounts;
import org.coaresfs.cli.harness.SharedCluster;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** What programs that skip holes, or ask for space, are told. */
@ExtendWith(SharedCluster.class)
class HolesIT {
  private static final String PRELUDE =
      """
      import errno, mmap, subprocess
      MIB = 1 << 20
      def extents(fd):
          found, end = [], 0
          while True:
              try:
                  start = os.lseek(fd, end, os.SEEK_DATA)
              except OSError as e:
                  assert e.errno == errno.ENXIO
                  return found
              end = os.lseek(fd, start, os.SEEK_HOLE)
              found.append((start, end))
      """;

  @Test
  void holesAreWholeBlocks(Mounts mounts) {
    check(
        mounts,
        """
        fd = os.open(f"{A}/f", os.O_RDWR | os.O_CREAT)
        for offset in 510, 4000, 8190, MIB + 124, 2 * MIB + 5:
            os.pwrite(fd, b"data", offset)
        os.fsync(fd)
        for each in fd, os.open(f"{B}/f", os.O_RDONLY):
            assert extents(each) == [(0, 12288), (MIB, MIB + 4096), (2 * MIB, 2 * MIB + 9)], extents(each)
            assert os.lseek(each, 600, os.SEEK_DATA) == 600
            assert os.lseek(each, 12300, os.SEEK_HOLE) == 12300
        """);
  }

  @Test
  void whatWasStoredThroughAMappingIsNoHole(Mounts mounts) {
    check(
        mounts,
        """
        fd = os.open(f"{A}/f", os.O_RDWR | os.O_CREAT)
        os.ftruncate(fd, 4 * MIB)
        view = mmap.mmap(fd, 0)
        view[MIB] = 1
        subprocess.run(["tar", "--sparse", "-C", A, "-cf", f"{T}/f.tar", "f"])
        subprocess.run(["tar", "-C", T, "-xf", f"{T}/f.tar"], check=True)
        assert open(f"{T}/f", "rb").read() == view[:]
        reader = os.open(f"{A}/f", os.O_RDONLY)
        page = mmap.PAGESIZE
        view[MIB + page] = view[3 * MIB] = 2
        assert os.lseek(reader, MIB, os.SEEK_HOLE) == MIB + 2 * page
        view[0] = 3
        assert extents(reader) == [(0, page), (MIB, MIB + 2 * page), (3 * MIB, 3 * MIB + page)]
        """);
  }

  @Test
  void fallocateRefusesWhatCannotFit(Mounts mounts) {
    assertThat(
            mounts
                .bash(
                    """
                much=$(($(df -B1 --output=size $A | tail -n 1) + 1))
                fallocate -l 1M $A/f
                for mode in "" --keep-size --zero-range; do
                  fallocate $mode -l $much $A/f 2>&1 | grep -c "No space left" || true
                done
                fallocate --punch-hole -l $much $A/f
                stat -c %s $A/f
                """)
                .lines())
        .containsExactly("1", "1", "1", "1048576");
  }

  private static void check(Mounts mounts, String program) {
    assertThat(mounts.python(PRELUDE + program + "print('passed')")).isEqualTo("passed");
  }
}
