package org.coaresfs.node.store;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import org.coaresfs.coares.replica.RegisterStore;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.Fragment;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.codec.Bytes;

/** A data directory with its stores, and what the store tests need to fill them. */
record OpenStores(DataDirectory directory, Stores stores, List<IOException> failures)
    implements AutoCloseable {
  static OpenStores at(Path data) throws IOException {
    return at(data, Disk.REAL);
  }

  static OpenStores at(Path data, Disk disk) throws IOException {
    DataDirectory directory = DataDirectory.open(data);
    List<IOException> failures = new CopyOnWriteArrayList<>();
    try {
      return new OpenStores(directory, Stores.open(directory, disk, failures::add), failures);
    } catch (IOException e) {
      directory.close();
      throw e;
    }
  }

  static Bytes random(long seed, int length) {
    byte[] bytes = new byte[length];
    new Random(seed).nextBytes(bytes);
    return Bytes.wrap(bytes);
  }

  static FragmentId idOf(Bytes value) {
    return new FragmentId(BlockId.of(value), 1, 0);
  }

  DiskBlockStore blocks() {
    return stores.blocks();
  }

  RegisterStore registers() {
    return stores.registers();
  }

  FragmentId put(Bytes value, long epoch) throws IOException {
    blocks().put(idOf(value), new Fragment(value.length(), value), epoch);
    return idOf(value);
  }

  Optional<Bytes> read(FragmentId id) throws IOException {
    return blocks().read(id, 0, Integer.MAX_VALUE).map(Fragment::data);
  }

  void set(String key, Bytes value) throws IOException {
    registers().write(List.of(RegisterStore.Change.put(Bytes.utf8(key), value)));
  }

  Optional<Bytes> get(String key) throws IOException {
    return registers().get(Bytes.utf8(key));
  }

  @Override
  public void close() throws IOException {
    try (directory) {
      stores.close();
    }
  }
}
