package org.coaresfs.node.store;

import static java.nio.channels.FileChannel.MapMode.READ_ONLY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.coaresfs.node.store.OpenStores.idOf;
import static org.coaresfs.node.store.OpenStores.random;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.coaresfs.protocol.Fragment;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.transport.NodeException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.AnnotatedElementContext;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.io.TempDirFactory;

class BlockStoreTest {
  @TempDir Path root;

  @Test
  void behavesLikeAMapThroughRestartsAndReclaiming() throws IOException {
    long seed = System.nanoTime();
    Random random = new Random(seed);
    NavigableMap<FragmentId, Long> stamps = new TreeMap<>();
    for (int life = 0; life < 3; life++) {
      try (OpenStores open = OpenStores.at(root)) {
        for (int step = 0; step < 600; step++) {
          step(open, random, stamps);
        }
        open.blocks().sync().join();
        assertThat(open.blocks().totals().fragments()).isEqualTo(stamps.size());
        assertThat(open.blocks().totals().damaged()).isZero();
      } catch (AssertionError | IOException e) {
        throw new AssertionError("seed " + seed, e);
      }
    }
  }

  @Test
  void aSpareFragmentLeavesThePageCacheOnceItIsSynced(@TempDir(factory = OnDisk.class) Path data)
      throws IOException {
    Bytes wanted = random(1, 1 << 20);
    Bytes spare = random(2, 1 << 20);
    try (OpenStores open = OpenStores.at(data)) {
      open.put(wanted, 0);
      open.blocks().putSpare(idOf(spare), new Fragment(spare.length(), spare), 0);
      open.blocks().sync().join();

      try (Stream<Path> files = Files.list(data.resolve("blocks"));
          FileChannel segment = FileChannel.open(files.findAny().orElseThrow())) {
        assertThat(segment.map(READ_ONLY, 0, wanted.length()).isLoaded()).isTrue();
        assertThat(segment.map(READ_ONLY, wanted.length(), spare.length()).isLoaded()).isFalse();
      }
      assertThat(open.read(idOf(spare))).contains(spare);
    }
  }

  /** In the build directory, since the usual one may be in memory. */
  static final class OnDisk implements TempDirFactory {
    @Override
    public Path createTempDirectory(AnnotatedElementContext element, ExtensionContext extension)
        throws IOException {
      return Files.createTempDirectory(Path.of("target"), "store-");
    }
  }

  private static void step(OpenStores open, Random random, NavigableMap<FragmentId, Long> stamps)
      throws IOException {
    int number = random.nextInt(40);
    Bytes value = random(number, number * number * 16);
    FragmentId id = idOf(value);
    long epoch = random.nextInt(5);
    switch (random.nextInt(7)) {
      case 0, 1 -> stamps.merge(open.put(value, epoch), epoch, Math::max);
      case 2 ->
          assertThat(open.blocks().stamp(id, epoch))
              .isEqualTo(stamps.computeIfPresent(id, (key, old) -> Math.max(old, epoch)) != null);
      case 3 ->
          assertThat(open.blocks().delete(id, epoch))
              .isEqualTo(stamps.getOrDefault(id, epoch) < epoch && stamps.remove(id) != null);
      case 4 ->
          assertThat(
                  open.blocks().list(Optional.of(id), 5).stream()
                      .map(entry -> Map.entry(entry.id(), entry.stamp())))
              .containsExactlyElementsOf(
                  stamps.tailMap(id, false).entrySet().stream().limit(5).toList());
      case 5 -> open.stores().reclaim();
      default -> {
        int offset = random.nextInt(value.length() + 1);
        int length = random.nextInt(10_000);
        assertThat(open.blocks().read(id, offset, length))
            .isEqualTo(
                Optional.ofNullable(stamps.get(id))
                    .map(
                        held ->
                            new Fragment(
                                value.length(),
                                value.slice(offset, Math.min(length, value.length() - offset)))));
      }
    }
  }

  @Test
  void anEntryIsNeverDurableBeforeItsPayload() throws IOException {
    Path data = root.resolve("data");
    OpenStores.at(data).close();
    PowerCut disk = new PowerCut(data, root.resolve("shadow"));
    CompletableFuture<Void> gate = new CompletableFuture<>();
    try (OpenStores open = OpenStores.at(data, disk)) {
      open.put(random(1, 9000), 1);
      open.blocks().sync().join();
      disk.holdSegmentSyncsUntil(gate);
      try {
        assertThat(open.read(open.put(random(2, 9000), 1))).contains(random(2, 9000));
        CompletableFuture<Void> synced = open.blocks().sync();
        open.set("register", random(3, 10));
        open.registers().sync().join();
        assertThat(synced).isNotDone();
        disk.cut(root.resolve("after"));
      } finally {
        gate.complete(null);
      }
    }
    try (OpenStores open = OpenStores.at(root.resolve("after"))) {
      assertThat(open.get("register")).isPresent();
      assertThat(open.read(idOf(random(1, 9000)))).contains(random(1, 9000));
      assertThat(open.blocks().holds(idOf(random(2, 9000)))).isFalse();
    }
  }

  @Test
  void rotIsReportedRememberedAndMendedByAPut() throws IOException {
    Bytes value = random(1, 50_000);
    FragmentId id = idOf(value);
    try (OpenStores open = OpenStores.at(root)) {
      open.put(value, 1);
      open.blocks().sync().join();
      assertThat(Damage.rot(root, value.slice(30_000, 32))).isOne();
      assertThatThrownBy(() -> open.blocks().read(id, 29_000, 10))
          .matches(e -> NodeException.is(NodeException.Kind.DAMAGED, e));
      assertThat(open.blocks().read(id, 100, 50).orElseThrow().data())
          .isEqualTo(value.slice(100, 50));
    }
    try (OpenStores open = OpenStores.at(root)) {
      assertThat(open.blocks().stamp(id, 2)).isFalse();
      assertThat(open.blocks().damaged(Optional.empty(), 9)).containsExactly(id);
      open.put(value, 2);
      open.blocks().sync().join();
      assertThat(open.read(id)).contains(value);
      assertThat(open.blocks().totals()).isEqualTo(new BlockTotals(1, 50_000, 0));
      assertThat(open.blocks().damaged(Optional.empty(), 9)).isEmpty();
    }
  }

  @Test
  void aLostSegmentIsDamageAndAStrayOneIsDeleted() throws IOException {
    SegmentFiles files = new SegmentFiles(root.resolve("blocks"), new DiskWatch(System::nanoTime));
    try (OpenStores open = OpenStores.at(root)) {
      open.put(random(1, 100), 1);
    }
    Files.move(files.path(1), files.path(7));
    try (OpenStores open = OpenStores.at(root)) {
      assertThat(open.blocks().damaged(Optional.empty(), 9)).containsExactly(idOf(random(1, 100)));
      open.stores().reclaim();
      assertThat(files.list()).isEmpty();
    }
  }

  @Test
  void aFailedSyncAcknowledgesNothing() throws IOException {
    Path data = root.resolve("data");
    OpenStores.at(data).close();
    PowerCut disk = new PowerCut(data, root.resolve("shadow"));
    try (OpenStores open = OpenStores.at(data, disk)) {
      disk.fail(PowerCut::isSegment);
      assertThatThrownBy(
              () -> {
                open.put(random(1, 100), 1);
                open.blocks().sync().join();
              })
          .hasMessageContaining("cannot sync a segment");
      disk.fail(path -> false);
      assertThatThrownBy(() -> open.put(random(2, 100), 1)).isInstanceOf(NodeException.class);
      assertThat(open.failures()).hasSize(1);
    }
    try (OpenStores open = OpenStores.at(data)) {
      assertThat(open.blocks().list(Optional.empty(), 9)).isEmpty();
    }
  }
}
