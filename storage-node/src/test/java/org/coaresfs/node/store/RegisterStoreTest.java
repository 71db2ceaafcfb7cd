package org.coaresfs.node.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.coaresfs.node.store.OpenStores.random;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.awaitility.Awaitility;
import org.coaresfs.coares.replica.RegisterStore;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.transport.NodeException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RegisterStoreTest {
  @TempDir Path root;

  @Test
  void keysAreOrderedAndSnapshotsStandStill() throws IOException {
    try (OpenStores open = OpenStores.at(root)) {
      for (String key : List.of("b", "é", "a", "c")) {
        open.set(key, Bytes.utf8(key));
      }
      open.put(random(1, 10), 0);
      RegisterStore.Snapshot before = open.registers().snapshot();
      open.registers().write(List.of(RegisterStore.Change.delete(Bytes.utf8("b"))));
      Bytes end = Bytes.wrap(new byte[] {-1});
      assertThat(open.registers().keys(Bytes.EMPTY, end, 9))
          .map(Bytes::toUtf8)
          .containsExactly("a", "c", "é");
      assertThat(before.keys(Bytes.utf8("b"), Bytes.utf8("é"), 9))
          .map(Bytes::toUtf8)
          .containsExactly("b", "c");
      assertThat(before.keys(Bytes.EMPTY, end, 1)).map(Bytes::toUtf8).containsExactly("a");
      assertThat(before.get(Bytes.utf8("b"))).contains(Bytes.utf8("b"));
      before.close();
      open.stores().blocks().sync().join();
      assertThat(open.registers().sync()).isCompleted();
    }
  }

  @Test
  void deletedRowsGiveTheirSpaceBackWithoutFurtherWrites() throws IOException {
    int count = 1000;
    try (OpenStores open = OpenStores.at(root)) {
      for (int i = 0; i < count; i++) {
        open.set("k" + i, random(i, 20_000));
      }
    }
    try (OpenStores open = OpenStores.at(root)) {
      open.stores().reclaimAll();
      assertThat(open.stores().space().indexBytes()).isGreaterThan(count * 20_000L);
      for (int i = 1; i < count; i++) {
        open.registers().write(List.of(RegisterStore.Change.delete(Bytes.utf8("k" + i))));
      }

      open.stores().reclaimAll();

      assertThat(open.stores().space().indexBytes()).isLessThan(100_000);
      assertThat(open.get("k0")).contains(random(0, 20_000));
      assertThat(open.failures()).isEmpty();
    }
  }

  @Test
  void whatWasSyncedSurvivesAPowerCut() throws IOException {
    Path data = root.resolve("data");
    OpenStores.at(data).close();
    PowerCut disk = new PowerCut(data, root.resolve("shadow"));
    try (OpenStores open = OpenStores.at(data, disk)) {
      for (int i = 0; i < 500; i++) {
        open.set("k" + i, random(i, 100));
      }
      open.registers().sync().join();
      disk.cut(root.resolve("after"));
      assertThat(disk.syncs).as("syncs for 500 writes").hasValueLessThan(100);
    }
    try (OpenStores open = OpenStores.at(root.resolve("after"))) {
      for (int i = 0; i < 500; i++) {
        assertThat(open.get("k" + i)).contains(random(i, 100));
      }
    }
  }

  @Test
  void theJournalWrapsWithoutLosingAnything() throws IOException {
    Path data = root.resolve("data");
    int count = 150;
    try (OpenStores open = OpenStores.at(data)) {
      for (int i = 0; i < count; i++) {
        open.set("k" + i, random(i, 200_000));
        open.registers().sync().join();
      }
      // What a killed process leaves: the files as they are, with the memory table unwritten.
      Awaitility.await().ignoreExceptions().until(() -> holdsAll(data, count));
    }
  }

  private boolean holdsAll(Path data, int count) throws IOException {
    Path copy = Files.createTempDirectory(root, "killed").resolve("data");
    PowerCut.copy(data, copy);
    try (OpenStores open = OpenStores.at(copy)) {
      for (int i = 0; i < count; i++) {
        if (!open.get("k" + i).equals(Optional.of(random(i, 200_000)))) {
          throw new AssertionError("k" + i + " was lost");
        }
      }
    }
    return true;
  }

  @Test
  void aDamagedJournalKeepsTheNodeFromStarting() throws IOException {
    Path data = root.resolve("data");
    OpenStores.at(data).close();
    PowerCut disk = new PowerCut(data, root.resolve("shadow"));
    try (OpenStores open = OpenStores.at(data, disk)) {
      for (String key : List.of("first", "second")) {
        open.set(key, random(1, 100));
        open.registers().sync().join();
      }
      Damage.flipBit(disk.cut(root.resolve("after")).resolve("journal"), 60);
    }
    assertThatThrownBy(() -> OpenStores.at(root.resolve("after")))
        .hasMessageContaining("is damaged")
        .hasMessageContaining("journal");
  }

  @Test
  void aFailedSyncIsFinal() throws IOException {
    Path data = root.resolve("data");
    OpenStores.at(data).close();
    PowerCut disk = new PowerCut(data, root.resolve("shadow"));
    try (OpenStores open = OpenStores.at(data, disk)) {
      disk.fail(path -> true);
      open.set("k", random(1, 10));
      assertThatThrownBy(() -> open.registers().sync().join())
          .hasMessageContaining("Input/output error");
      disk.fail(path -> false);
      assertThat(open.registers().sync()).isCompletedExceptionally();
      assertThatThrownBy(() -> open.get("k")).isInstanceOf(NodeException.class);
      assertThat(open.failures()).hasSize(1);
      assertThat(disk.syncs).hasValue(1);
    }
  }
}
