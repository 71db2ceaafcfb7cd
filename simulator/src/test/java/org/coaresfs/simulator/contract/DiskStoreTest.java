package org.coaresfs.simulator.contract;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.coaresfs.coares.replica.BlockStore;
import org.coaresfs.coares.replica.RegisterStore;
import org.coaresfs.node.store.DataDirectory;
import org.coaresfs.node.store.Stores;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

class DiskStoreTest extends StoreContract {
  private final List<IOException> diskFailures = new CopyOnWriteArrayList<>();

  @TempDir private Path path;
  private DataDirectory directory;
  private Stores stores;

  @BeforeEach
  void open() throws IOException {
    directory = DataDirectory.open(path.resolve("data"));
    stores = Stores.open(directory, diskFailures::add);
  }

  @AfterEach
  void close() throws IOException {
    stores.close();
    directory.close();
    assertThat(diskFailures).isEmpty();
  }

  @Override
  RegisterStore registers() {
    return stores.registers();
  }

  @Override
  BlockStore blocks() {
    return stores.blocks();
  }

  @Override
  void await(CompletableFuture<Void> sync) {
    sync.join();
  }

  @Override
  void restart() throws IOException {
    close();
    open();
  }
}
