package org.coaresfs.fuse;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.coaresfs.filesystem.FileHandle;
import org.coaresfs.fuse.lowlevel.KernelCaches;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class OvertakenWritesTest {
  private static final int PAGE = 4096;
  private static final Span WRITE = new Span(100, 2 * PAGE + 100);

  private final List<Span> dropped = new CopyOnWriteArrayList<>();
  private final KernelInode inode = new KernelInode();
  private final Descriptor writer =
      new Descriptor(
          fake(FileHandle.class, (self, call, args) -> 7L), inode, false, Optional.empty());
  private final KernelCaches kernel =
      fake(
          KernelCaches.class,
          (self, call, args) -> dropped.add(Span.of((long) args[1], (long) args[2])));

  @Test
  void theWriterWaitsForAnOlderReadAndThenForEveryPage() {
    Reads.Read read = inode.reads().begin(new Span(0, 3 * PAGE), 1);
    CompletableFuture<Void> released =
        new OvertakenWrites(kernel, PAGE, Duration.ofHours(1)).mend(writer, WRITE, WRITE);
    assertThat(released).isNotDone();
    inode.reads().end(read);
    released.join();
    assertThat(dropped).containsExactly(new Span(100, 2 * PAGE), Span.of(2 * PAGE, 1));
  }

  @Test
  void pagesThatOutlastTheWritersPatienceAreKeptByNoOpen() {
    inode.droppedPages(inode.stalePages(5).orElseThrow());
    CompletableFuture<Void> unlocked = new CompletableFuture<>();
    KernelCaches stuck = fake(KernelCaches.class, (self, call, args) -> unlocked.join());
    new OvertakenWrites(stuck, PAGE, Duration.ofMillis(1)).mend(writer, WRITE, WRITE).join();
    assertThat(inode.stalePages(5)).isPresent();
    unlocked.complete(null);
  }

  @Test
  void aSlowReadUsesUpNoPatience() {
    Reads.Read read = inode.reads().begin(new Span(0, PAGE), 1);
    CompletableFuture<Void> released =
        new OvertakenWrites(kernel, PAGE, Duration.ofMillis(1)).mend(writer, WRITE, WRITE);

    assertThatThrownBy(() -> released.get(200, TimeUnit.MILLISECONDS))
        .isInstanceOf(TimeoutException.class);
    inode.reads().end(read);
    released.join();
  }

  private static <T> T fake(Class<T> type, InvocationHandler calls) {
    return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, calls));
  }
}
