package org.coaresfs.fuse.lowlevel;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Field;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import jnr.ffi.Pointer;
import jnr.ffi.Struct;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import ru.serce.jnrfuse.struct.FileStat;
import ru.serce.jnrfuse.struct.Flock;
import ru.serce.jnrfuse.struct.Statvfs;

/** Has the C compiler check every offset and constant against the installed headers. */
class LayoutTest {
  private static final String PRELUDE =
      """
      #define _GNU_SOURCE
      #define FUSE_USE_VERSION 35
      #include <stddef.h>
      #include <sys/file.h>
      #include <fuse3/fuse_lowlevel.h>
      #include <linux/fuse.h>
      #include <stdio.h>
      #define AT(type, member) offsetof(struct type, member)
      #define SIZE(type) sizeof(struct type)
      #define BIT(member) ((unsigned *) &(struct fuse_file_info) {.member = 1})[1]
      /* Headers from before Linux 6.6 lack it; a mount test shows that it takes effect. */
      #ifndef FUSE_DIRECT_IO_ALLOW_MMAP
      #define FUSE_DIRECT_IO_ALLOW_MMAP (1ULL << 36)
      #endif
      """;

  private static final String MEANINGS =
      """
      FILE_INFO_FLAGS = AT(fuse_file_info, flags)
      FILE_INFO_BITS = sizeof(int)
      FILE_INFO_HANDLE = AT(fuse_file_info, fh)
      FILE_INFO_LOCK_OWNER = AT(fuse_file_info, lock_owner)
      BIT_WRITEPAGE = BIT(writepage)
      BIT_DIRECT_IO = BIT(direct_io)
      BIT_KEEP_CACHE = BIT(keep_cache)
      ENTRY_INODE = AT(fuse_entry_param, ino)
      ENTRY_STAT = AT(fuse_entry_param, attr)
      BUF_SIZE = AT(fuse_buf, size)
      BUF_MEMORY = AT(fuse_buf, mem)
      ARGS_COUNT = AT(fuse_args, argc)
      ARGS_VECTOR = AT(fuse_args, argv)
      ARGS_BYTES = SIZE(fuse_args)
      FORGET_COUNT = AT(fuse_forget_data, nlookup)
      FORGET_BYTES = SIZE(fuse_forget_data)
      IN_OPCODE = AT(fuse_in_header, opcode)
      IN_UNIQUE = AT(fuse_in_header, unique)
      IN_UID = AT(fuse_in_header, uid)
      IN_GID = AT(fuse_in_header, gid)
      IN_PID = AT(fuse_in_header, pid)
      IN_BYTES = SIZE(fuse_in_header)
      OUT_BYTES = SIZE(fuse_out_header)
      DIRENT_PLUS_NAME = FUSE_NAME_OFFSET_DIRENTPLUS
      WRITE_IN_FLAGS = AT(fuse_write_in, write_flags)
      WRITE_KILL_SUID = FUSE_WRITE_KILL_PRIV
      INIT_MAJOR = AT(fuse_init_out, major)
      INIT_MINOR = AT(fuse_init_out, minor)
      INIT_MAX_READAHEAD = AT(fuse_init_out, max_readahead)
      INIT_FLAGS = AT(fuse_init_in, flags)
      INIT_IN_FLAGS2 = AT(fuse_init_in, flags2)
      INIT_OUT_MAX_BACKGROUND = AT(fuse_init_out, max_background)
      INIT_OUT_CONGESTION = AT(fuse_init_out, congestion_threshold)
      INIT_OUT_MAX_WRITE = AT(fuse_init_out, max_write)
      INIT_OUT_TIME_GRAIN = AT(fuse_init_out, time_gran)
      INIT_OUT_MAX_PAGES = AT(fuse_init_out, max_pages)
      INIT_OUT_FLAGS2 = AT(fuse_init_out, flags2)
      INIT_OUT_BYTES = SIZE(fuse_init_out)
      DIRECT_IO_ALLOW_MMAP = FUSE_DIRECT_IO_ALLOW_MMAP >> 32
      """;

  @TempDir Path directory;

  @Test
  void noBindingHasTheSixArgumentsThatJnrGarbles() {
    assertThat(Libfuse.Fuse.class.getMethods())
        .noneMatch(method -> method.getParameterCount() == 6);
    assertThat(Libfuse.Libc.class.getMethods())
        .noneMatch(method -> method.getParameterCount() == 6);
  }

  @Test
  void constantsMatchTheHeaders() throws Exception {
    Map<String, String> meanings =
        MEANINGS
            .lines()
            .map(line -> line.split(" = "))
            .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1]));
    Map<String, Long> ours = new TreeMap<>();
    for (Field field : Layout.class.getDeclaredFields()) {
      String inC = "FUSE_" + field.getName().replace("OPCODE_", "").replace("SET_", "SET_ATTR_");
      ours.put(meanings.getOrDefault(field.getName(), inC), field.getLong(null));
    }
    assertThat(evaluate(ours.keySet())).isEqualTo(ours);
  }

  @Test
  void upcallsAreInTheHeadersOrder() throws Exception {
    Map<String, Long> ours = new TreeMap<>();
    for (Slot slot : Slot.values()) {
      ours.put(
          "AT(fuse_lowlevel_ops, " + slot.name().toLowerCase(Locale.ROOT) + ")",
          (long) slot.offset());
    }
    assertThat(evaluate(ours.keySet())).isEqualTo(ours);
  }

  @Test
  void borrowedStructsMatchTheHeaders() throws Exception {
    Pointer nowhere = Outbox.pointer(8);
    FileStat stat = FileStat.of(nowhere);
    Map<String, Long> ours = new TreeMap<>();
    ours.put("AT(fuse_entry_param, attr_timeout)", (long) Layout.ENTRY_STAT + Struct.size(stat));
    ours.put("AT(stat, st_mode)", stat.st_mode.offset());
    ours.put("AT(stat, st_nlink)", stat.st_nlink.offset());
    ours.put("AT(stat, st_rdev)", stat.st_rdev.offset());
    ours.put("AT(stat, st_blocks)", stat.st_blocks.offset());
    ours.put("AT(statvfs, f_bavail)", Statvfs.of(nowhere).f_bavail.offset());
    ours.put("AT(flock, l_pid)", Flock.of(nowhere).l_pid.offset());
    ours.put("F_UNLCK", (long) Flock.F_UNLCK);
    ours.put("LOCK_EX", (long) Flock.LOCK_EX);
    ours.put("LOCK_NB", (long) Arguments.LOCK_NB);
    assertThat(evaluate(ours.keySet())).isEqualTo(ours);
  }

  private Map<String, Long> evaluate(Set<String> expressions) throws Exception {
    String prints =
        expressions.stream()
            .map(expression -> "printf(\"%lld\\n\", (long long) (" + expression + "));\n")
            .collect(Collectors.joining());
    Files.writeString(
        directory.resolve("layout.c"), PRELUDE + "int main(void) {\n" + prints + "}\n");
    Process program =
        new ProcessBuilder("sh", "-c", "gcc -w -o layout layout.c && ./layout")
            .directory(directory.toFile())
            .redirectErrorStream(true)
            .start();
    String output = new String(program.getInputStream().readAllBytes(), UTF_8);
    assertThat(program.waitFor()).as(output).isZero();
    Iterator<String> values = output.lines().iterator();
    Map<String, Long> theirs = new TreeMap<>();
    expressions.forEach(expression -> theirs.put(expression, Long.parseLong(values.next())));
    return theirs;
  }
}
