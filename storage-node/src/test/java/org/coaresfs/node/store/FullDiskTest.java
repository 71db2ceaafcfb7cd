package org.coaresfs.node.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.coaresfs.node.store.OpenStores.random;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.transport.NodeException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FullDiskTest {
  private static final int BLOCK_BYTES = 300_001;

  @TempDir Path root;

  private static List<FragmentId> fill(OpenStores open, int firstSeed) throws IOException {
    List<FragmentId> stored = new ArrayList<>();
    try {
      while (true) {
        stored.add(open.put(random(firstSeed + stored.size(), BLOCK_BYTES), 0));
      }
    } catch (NodeException e) {
      assertThat(e.kind()).isEqualTo(NodeException.Kind.NO_SPACE);
      open.blocks().sync().join();
      return stored;
    }
  }

  @Test
  void blocksAreRefusedWhileRegistersWorkAndHolesMakeRoomAgain() throws IOException {
    try (SmallDisk disk = SmallDisk.mount(root, 150);
        OpenStores open = OpenStores.at(root.resolve("data"))) {
      open.stores().reclaim();
      List<FragmentId> stored = fill(open, 0);
      assertThat(stored).hasSizeGreaterThan(100);
      open.set("k", random(1, 1000));
      open.registers().sync().join();
      open.put(random(0, BLOCK_BYTES), 1);

      for (int i = 1; i < stored.size(); i += 2) {
        assertThat(open.blocks().delete(stored.get(i), 1)).isTrue();
      }
      open.stores().reclaim();
      assertThat(fill(open, 10_000)).hasSizeGreaterThan(stored.size() * 45 / 100);
      for (int i = 0; i < stored.size(); i += 2) {
        assertThat(open.read(stored.get(i))).contains(random(i, BLOCK_BYTES));
      }
      assertThat(open.failures()).isEmpty();
    }
  }

  @Test
  void theBallastKeepsTheStoresGoingWhenAnotherProgramTakesEverything() throws IOException {
    try (SmallDisk disk = SmallDisk.mount(root, 150)) {
      Path filler;
      try (OpenStores open = OpenStores.at(root.resolve("data"))) {
        open.stores().reclaim();
        filler = disk.fill();
        assertThat(fill(open, 0)).isEmpty();
        assertThat(open.stores().space().exhausted()).isTrue();
        for (int i = 0; i < 200; i++) {
          open.set("k" + i % 10, random(i, 100_000));
          open.registers().sync().join();
        }
        assertThat(open.failures()).isEmpty();
      }
      try (OpenStores open = OpenStores.at(root.resolve("data"))) {
        assertThat(open.get("k9")).contains(random(199, 100_000));
        Files.delete(filler);
        open.stores().reclaim();
        assertThat(root.resolve("data/ballast")).exists();
        assertThat(fill(open, 0)).isNotEmpty();
      }
    }
  }
}
