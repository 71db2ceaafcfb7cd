package org.coaresfs.coares.replica;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.coaresfs.protocol.codec.Bytes;

/** The reading half of a {@link RegisterStore}. Keys are ordered as unsigned bytes. */
public interface Rows {
  Optional<Bytes> get(Bytes key) throws IOException;

  /** The first {@code limit} keys with {@code from <= key < to}, ascending. */
  List<Bytes> keys(Bytes from, Bytes to, int limit) throws IOException;
}
