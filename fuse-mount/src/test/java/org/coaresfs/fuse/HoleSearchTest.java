package org.coaresfs.fuse;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.time.Instant;
import java.util.Optional;
import java.util.OptionalLong;
import org.coaresfs.filesystem.FileHandle;
import org.coaresfs.filesystem.Stat;
import org.coaresfs.fuse.lowlevel.KernelCaches;
import org.junit.jupiter.api.Test;

/** On a kernel that drops pages without waiting for a write-back that had begun. */
class HoleSearchTest {
  private static final long SIZE = 1 << 20;

  @Test
  void noHoleIsReportedDuringAWriteBack() throws IOException {
    KernelInode inode = new KernelInode();
    inode.count(KernelInode.Reach.DIRTY_PAGES, 1);
    Descriptor descriptor = new Descriptor(hollowFile(), inode, false, Optional.empty());
    try (HoleSearch search = new HoleSearch(fake(KernelCaches.class, (self, call, args) -> null))) {
      inode.writingBack(1);
      assertThat(search.data(descriptor, 5).join()).hasValue(5);
      assertThat(search.hole(descriptor, 5).join()).hasValue(SIZE);
      assertThat(search.data(descriptor, SIZE).join()).isEmpty();

      inode.writingBack(-1);
      assertThat(search.data(descriptor, 5).join()).isEmpty();
      assertThat(search.hole(descriptor, 5).join()).hasValue(5);
    }
  }

  private static FileHandle hollowFile() {
    Instant time = Instant.EPOCH;
    Stat stat = new Stat(7, 0, 1, 0, 0, 0, SIZE, 0, time, time, time, 0, 0);
    return fake(
        FileHandle.class,
        (self, call, args) ->
            switch (call.getName()) {
              case "inode" -> stat.inode();
              case "knownStat" -> stat;
              case "seekData" -> OptionalLong.empty();
              default -> throw new UnsupportedOperationException(call.getName());
            });
  }

  private static <T> T fake(Class<T> type, InvocationHandler calls) {
    return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, calls));
  }
}
