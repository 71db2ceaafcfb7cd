package org.coaresfs.fuse;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.time.Instant;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.coaresfs.filesystem.FileHandle;
import org.coaresfs.filesystem.Stat;
import org.coaresfs.fuse.lowlevel.KernelCaches;
import org.junit.jupiter.api.Test;

/** On a kernel that drops pages without waiting for a write-back that had begun. */
class HoleSearchTest {
  private static final long SIZE = 1 << 20;

  @Test
  void noHoleIsReportedWhileAnotherRequestMayBeAWriteBack() throws IOException {
    assertHoles(false, false, () -> OptionalInt.of(2));
  }

  @Test
  void noHoleIsReportedIfTheRequestsCannotBeCounted() throws IOException {
    assertHoles(false, false, OptionalInt::empty);
  }

  @Test
  void aHoleIsReportedOnceTheOtherRequestsAreAnswered() throws IOException {
    AtomicInteger requests = new AtomicInteger(5);
    assertHoles(true, false, () -> OptionalInt.of(Math.max(1, requests.decrementAndGet())));
  }

  @Test
  void aKernelThatWaitsNeedsNoCount() throws IOException {
    assertHoles(true, true, () -> OptionalInt.of(2));
  }

  private static void assertHoles(
      boolean reported, boolean awaits, Supplier<OptionalInt> unanswered) throws IOException {
    KernelInode inode = new KernelInode();
    inode.count(KernelInode.Reach.DIRTY_PAGES, 1);
    Descriptor descriptor = new Descriptor(hollowFile(), inode, false, Optional.empty());
    HoleSearch search =
        new HoleSearch(
            fake(
                KernelCaches.class,
                (self, call, args) ->
                    call.getName().equals("unanswered") ? unanswered.get() : (Object) awaits));
    assertThat(search.data(descriptor, 5).join())
        .isEqualTo(reported ? OptionalLong.empty() : OptionalLong.of(5));
    assertThat(search.hole(descriptor, 5).join()).hasValue(reported ? 5 : SIZE);
    assertThat(search.data(descriptor, SIZE).join()).isEmpty();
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
