package org.coaresfs.node.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.awaitility.Awaitility;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.codec.Bytes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DataDirectoryTest {
  @TempDir Path root;

  private NodeId openAndClose(Path path) throws IOException {
    try (DataDirectory directory = DataDirectory.open(path)) {
      return directory.node();
    }
  }

  @Test
  void keepsItsIdentityAndAdmitsOneNodeAtATime() throws IOException {
    Files.createDirectory(root.resolve("lost+found"));
    NodeId id = openAndClose(root);
    try (DataDirectory directory = DataDirectory.open(root)) {
      assertThat(directory.node()).isEqualTo(id);
      assertThatThrownBy(() -> DataDirectory.open(root)).hasMessageContaining("in use");
    }
    assertThat(openAndClose(root.resolve("lost+found/other"))).isNotEqualTo(id);
  }

  @Test
  void refusesAForeignDirectoryAndLeavesItAlone() throws IOException {
    Files.writeString(root.resolve("journal"), "dear diary");
    assertThatThrownBy(() -> DataDirectory.open(root)).hasMessageContaining("not a node's");
    assertThat(root.toFile().list()).containsExactly("journal");
    assertThat(root.resolve("journal")).hasContent("dear diary");
  }

  @Test
  void refusesANewerFormatAndADamagedIdentity() throws IOException {
    openAndClose(root);
    Path identity = root.resolve("identity");
    String text = Files.readString(identity);
    Files.writeString(identity, text.replace("coaresfs-node 1", "coaresfs-node 2"));
    assertThatThrownBy(() -> DataDirectory.open(root))
        .hasMessageContaining("format 2")
        .hasMessageContaining("upgrade");
    Files.writeString(identity, text);
    Damage.flipBit(identity, text.indexOf("id ") + 5);
    assertThatThrownBy(() -> DataDirectory.open(root))
        .hasMessageContaining("identity file is unreadable");
  }

  @Test
  void refusesToRunWithAPartMissing() throws IOException {
    Path data = root.resolve("data");
    NodeId id = openAndClose(data);
    for (String part : List.of("identity", "journal", "index", "blocks")) {
      Files.move(data.resolve(part), root.resolve("aside"));
      assertThatThrownBy(() -> DataDirectory.open(data))
          .hasMessageContaining("is damaged")
          .hasMessageContaining(part);
      Files.move(root.resolve("aside"), data.resolve(part));
    }
    assertThat(openAndClose(data)).isEqualTo(id);
  }

  @Test
  void aLostConsensusDirectoryIsLeftToRaft() throws IOException {
    NodeId id = openAndClose(root);
    Files.delete(root.resolve("consensus"));
    assertThat(openAndClose(root)).isEqualTo(id);
    assertThat(root.resolve("consensus")).isEmptyDirectory();
  }

  @Test
  void aDiskThatArrivesUnderARunningNodeIsNotHarmed() throws IOException {
    Path disk = root.resolve("disk");
    Path data = root.resolve("data");
    for (int i = 0; i < 3; i++) {
      try (OpenStores real = OpenStores.at(disk)) {
        real.set("key" + i, Bytes.utf8("value"));
      }
    }
    try (OpenStores mistaken = OpenStores.at(data)) {
      Files.move(data, root.resolve("hidden"));
      Files.move(disk, data);
      Awaitility.await().until(() -> !mistaken.failures().isEmpty());
      assertThat(mistaken.failures().get(0)).hasMessageContaining("no longer the one");
      mistaken.directory().discardIfFresh();
    }
    // RocksDB remembers the abandoned path for as long as the process lives.
    Files.move(data, disk);
    try (OpenStores real = OpenStores.at(disk)) {
      for (int i = 0; i < 3; i++) {
        assertThat(real.get("key" + i)).contains(Bytes.utf8("value"));
      }
    }
  }

  @Test
  void aCreationThatWasCutShortBeginsAgain() throws IOException {
    NodeId id = openAndClose(root);
    Files.move(root.resolve("identity"), root.resolve("identity.new"));
    assertThat(openAndClose(root)).isNotEqualTo(id);
  }

  @Test
  void discardingRemovesOnlyWhatThisStartMade() throws IOException {
    try (DataDirectory directory = DataDirectory.open(root.resolve("a/b"))) {
      directory.discardIfFresh();
    }
    assertThat(root).isEmptyDirectory();
    NodeId id = openAndClose(root);
    try (DataDirectory directory = DataDirectory.open(root)) {
      directory.discardIfFresh();
    }
    assertThat(openAndClose(root)).isEqualTo(id);
  }
}
