package org.coaresfs.filesystem;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Proxy;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.LongStream;
import org.coaresfs.fragmentation.testing.VirtualTime;
import org.coaresfs.namespace.names.Access;
import org.coaresfs.namespace.names.Attributes;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.names.FileType;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Namespace;
import org.coaresfs.namespace.names.Times;
import org.coaresfs.protocol.time.Waiter;
import org.junit.jupiter.api.Test;

class AttributeCacheTest {
  private static final InodeId FILE = new InodeId(2);

  private final List<CompletableFuture<Attributes>> asked = new ArrayList<>();
  private final VirtualTime time = new VirtualTime(1);
  private final Namespace namespace =
      (Namespace)
          Proxy.newProxyInstance(
              Namespace.class.getClassLoader(),
              new Class<?>[] {Namespace.class},
              (proxy, method, arguments) -> {
                asked.add(new CompletableFuture<>());
                return asked.get(asked.size() - 1);
              });
  private final AttributeCache cache =
      new AttributeCache(
          new Client(
              namespace, null, null, null, null, null, Waiter.BLOCKING, time, Runnable::run));

  @Test
  void aLateReplyDoesNotUndoALaterChange() {
    CompletableFuture<Attributes> slow = cache.fetch(FILE);
    cache.learn(version(FILE, 8), time.nanoTime());
    asked.get(0).complete(version(FILE, 7));
    assertThat(slow.join().version()).isEqualTo(8);
  }

  @Test
  void ageCountsFromTheQuestionRatherThanFromTheAnswer() {
    cache.learn(version(FILE, 1), time.nanoTime() - Duration.ofSeconds(2).toNanos());
    assertThat(cache.get(FILE, Duration.ofHours(1))).isCompleted();
    assertThat(cache.get(FILE, Duration.ofSeconds(1))).isNotDone();
  }

  @Test
  void onlyInodesInUseOutliveAFloodOfOthers() {
    InodeId idle = new InodeId(3);
    cache.learn(version(FILE, 1), time.nanoTime());
    cache.learn(version(idle, 1), time.nanoTime());
    cache.pin(FILE);
    LongStream.range(10, 100_000).forEach(other -> cache.learn(version(new InodeId(other), 1), 0));
    assertThat(cache.known(FILE)).isPresent();
    assertThat(cache.known(idle)).isEmpty();
  }

  @Test
  void aReclaimedInodeThatIsStillKnownHasNoLinks() {
    cache.learn(version(FILE, 1), time.nanoTime());
    CompletableFuture<Attributes> fetched = cache.fetch(FILE);
    asked.get(0).completeExceptionally(new ErrnoException(Errno.ESTALE));
    assertThat(fetched.join().links()).isZero();
  }

  private static Attributes version(InodeId inode, long version) {
    return new Attributes(
        inode,
        FileType.REGULAR,
        new Access(0644, 0, 0),
        1,
        0,
        0,
        Times.all(Instant.EPOCH),
        InodeId.ROOT,
        version,
        1,
        List.of());
  }
}
