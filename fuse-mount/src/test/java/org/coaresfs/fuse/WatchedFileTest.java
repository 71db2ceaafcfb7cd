package org.coaresfs.fuse;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.coaresfs.fuse.lowlevel.KernelCaches;
import org.junit.jupiter.api.Test;

class WatchedFileTest {
  private static final long TOKEN = 5;
  private static final long PAGE = KernelCaches.pageBytes();
  private static final List<Long> ALL = List.of(0L, KernelCaches.TO_THE_END);

  private final List<List<Object>> dropped = new ArrayList<>();
  private final KernelInode inode = new KernelInode();
  private final WatchedFile file = new WatchedFile(7, inode, 0);
  private final KernelCaches kernel =
      (KernelCaches)
          Proxy.newProxyInstance(
              KernelCaches.class.getClassLoader(),
              new Class<?>[] {KernelCaches.class},
              (self, call, args) -> dropped.add(List.of(args).subList(1, args.length)));

  @Test
  void pagesStayForASecondFromTheStartOfThePollAndAreDroppedOnce() {
    inode.droppedPages(inode.stalePages(TOKEN).orElseThrow());
    file.polled(TOKEN, TimeUnit.MILLISECONDS.toNanos(650), kernel, Runnable::run);

    expireAt(1649);
    assertThat(dropped).isEmpty();
    expireAt(1650);
    expireAt(1750);
    assertThat(dropped).isEqualTo(List.of(ALL));
  }

  @Test
  void thePagesOfAStuckReadAreDroppedOnceItHasEnded() {
    Reads.Read read = inode.reads().begin(Span.of(2 * PAGE + 1, PAGE), 1);
    expireAt(1000);
    assertThat(dropped)
        .containsExactly(List.of(0L, 2 * PAGE), List.of(4 * PAGE, KernelCaches.TO_THE_END));

    dropped.clear();
    inode.reads().end(read);
    expireAt(1100);
    assertThat(dropped).isEqualTo(List.of(ALL));
  }

  @Test
  void aDropThatIsStuckVouchesForNothingAndGetsNoSecondOne() {
    List<Runnable> stuck = new ArrayList<>();
    file.polled(TOKEN, TimeUnit.MILLISECONDS.toNanos(300), kernel, stuck::add);
    file.polled(TOKEN, TimeUnit.MILLISECONDS.toNanos(950), kernel, stuck::add);

    expireAt(1000);

    assertThat(stuck).hasSize(1);
    assertThat(dropped).isEqualTo(List.of(ALL));
  }

  private void expireAt(long millis) {
    file.expire(TimeUnit.MILLISECONDS.toNanos(millis), kernel, Runnable::run);
  }
}
