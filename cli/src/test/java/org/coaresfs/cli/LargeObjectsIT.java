package org.coaresfs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.coaresfs.cli.harness.Mounts;
import org.coaresfs.cli.harness.SharedCluster;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(SharedCluster.class)
class LargeObjectsIT {
  private static final int ENTRIES = Integer.getInteger("directory.entries", 3000);

  @Test
  void untouchedEntriesAreListedOnceWhileAnotherHostChangesTheDirectory(Mounts mounts) {
    String listing =
        mounts.python(
            """
            count = %d
            os.mkdir(f"{A}/d")
            for n in range(count):
                os.mknod(f"{A}/d/{n:06}-{'victim' if n %% 20 == 0 else 'kept'}")
            victims = [f"{A}/d/{n:06}-victim" for n in range(0, count, 20)]
            for seen, entry in enumerate(os.scandir(f"{B}/d")):
                print(entry.name)
                if seen %% 20 == 0 and victims:
                    # From both ends, so that names go and come before and behind the reader.
                    victim = victims.pop(0 if len(victims) %% 2 else -1)
                    os.rename(victim, f"{A}/d/{seen * 7919 %% count:06}-new{seen}")
            """
                .formatted(ENTRIES));
    List<String> kept = listing.lines().filter(name -> name.endsWith("kept")).toList();
    assertThat(kept).hasSize(ENTRIES - (ENTRIES + 19) / 20).doesNotHaveDuplicates();
  }

  @Test
  void aListingGoesOnFromTheOffsetThatTelldirGave(Mounts mounts) {
    String names =
        mounts.python(
            """
            import ctypes
            for n in range(10):
                os.mknod(f"{A}/{n}")
            libc = ctypes.CDLL(None)
            libc.opendir.restype = libc.readdir.restype = ctypes.c_void_p
            libc.telldir.restype = ctypes.c_long
            listing = ctypes.c_void_p(libc.opendir(B.encode()))
            def next_name():
                return ctypes.string_at(libc.readdir(listing) + 19).decode()
            for _ in range(6):
                next_name()
            place = libc.telldir(listing)
            print(next_name(), next_name())
            libc.seekdir(listing, ctypes.c_long(place))
            print(next_name())
            """);
    assertThat(names.lines()).containsExactly("4 5", "4");
  }

  @Test
  void copyingARangeMovesNoData(Mounts mounts) throws IOException {
    mounts.bash("head -c 64M /dev/urandom | tee original >\"$A/original\"");
    long mount = mounts.cluster().mountProcess("b").pid();
    long before = bytesMovedBy(mount);

    mounts.bash("cp \"$B/original\" \"$B/copy\"");

    assertThat(bytesMovedBy(mount) - before).isLessThan(4 << 20);
    mounts.bash(
        """
        printf changed | dd of="$A/original" bs=1 seek=5000000 conv=notrunc status=none
        cmp original "$A/copy"
        """);
    assertThat(bytesMovedBy(mounts.cluster().mountProcess("a").pid())).isGreaterThan(64 << 20);
  }

  @Test
  void aFileOfAPebibyteCostsOnlyItsData(Mounts mounts) {
    String seen =
        mounts.python(
            """
            with open(f"{A}/sparse", "wb") as file:
                file.seek(1 << 50)
                file.write(b"far")
            fd = os.open(f"{B}/sparse", os.O_RDONLY)
            status = os.fstat(fd)
            print(status.st_size - (1 << 50), status.st_blocks <= 8, os.lseek(fd, 0, os.SEEK_DATA) >> 50)
            print(os.pread(fd, 9, (1 << 50) - 1))
            """);
    assertThat(seen.lines()).containsExactly("3 True 1", "b'\\x00far'");
  }

  /** All that the process has read and written, to the kernel and to the nodes. */
  private static long bytesMovedBy(long pid) throws IOException {
    return Files.readAllLines(Path.of("/proc/" + pid + "/io")).stream()
        .filter(line -> line.startsWith("rchar") || line.startsWith("wchar"))
        .mapToLong(line -> Long.parseLong(line.split(" ")[1]))
        .sum();
  }
}
