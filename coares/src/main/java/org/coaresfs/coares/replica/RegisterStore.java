package org.coaresfs.coares.replica;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.protocol.codec.Bytes;

/**
 * An ordered key-value store. A write is visible at once, and survives a crash once synced. A crash
 * loses only the last writes, never one from the middle. Thread-safe.
 *
 * <p>{@link Replica} uses the keys that begin with an upper-case ASCII letter.
 */
public interface RegisterStore extends Rows {
  /** Applies all of the changes or none. */
  void write(List<Change> changes) throws IOException;

  /** Completes when every write made before this call is on disk; at once if none is waiting. */
  CompletableFuture<Void> sync();

  /** The rows as they are now, until closed or the process ends. */
  Snapshot snapshot() throws IOException;

  /** Sets a row, or deletes it if there is no value. */
  record Change(Bytes key, Optional<Bytes> value) {
    public static Change put(Bytes key, Bytes value) {
      return new Change(key, Optional.of(value));
    }

    public static Change delete(Bytes key) {
      return new Change(key, Optional.empty());
    }
  }

  /** Rows that no longer change. It is never read while or after it is closed. */
  interface Snapshot extends Rows, AutoCloseable {
    @Override
    void close();
  }
}
