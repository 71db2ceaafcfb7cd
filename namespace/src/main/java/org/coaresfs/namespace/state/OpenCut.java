package org.coaresfs.namespace.state;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.past.FrozenRow;
import org.coaresfs.protocol.codec.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * The rows as they were at the open cut. A replica has them only if it applied that cut itself.
 * Callers keep {@link #follow} apart from other calls.
 */
final class OpenCut {
  private static final List<Table> TABLES =
      List.of(Table.INODES, Table.NAMES, Table.SYMLINKS, Table.XATTRS);
  private static final int ROWS_AT_ONCE = 128;
  private static final int FULL_BYTES = 256 << 10;

  private final Store store;
  private long revision;
  private Store.@Nullable Frozen frozen;

  OpenCut(Store store, long revision) {
    this.store = store;
    this.revision = revision;
  }

  /** Call it after each change, with the revision of the cut that is then open, or 0. */
  void follow(long open) throws IOException {
    if (open != revision) {
      if (frozen != null) {
        frozen.close();
      }
      revision = open;
      frozen = open == 0 ? null : store.freeze();
    }
  }

  List<FrozenRow> rows(long wanted, Bytes after) throws IOException {
    Store.Frozen source = frozen;
    if (source == null || wanted != revision) {
      throw new ErrnoException(Errno.ESTALE);
    }
    List<FrozenRow> rows = new ArrayList<>();
    Bytes last = after;
    int bytes = 0;
    for (Table table : TABLES) {
      for (boolean more = last.compareTo(table.end()) < 0; more; ) {
        Bytes from = Collections.max(List.of(table.key(0), Table.successor(last)));
        List<Store.Row> found = source.scan(from, table.end(), ROWS_AT_ONCE);
        for (Store.Row row : found) {
          rows.add(new FrozenRow(row.key(), row.value()));
          last = row.key();
          bytes += row.key().length() + row.value().length();
          if (bytes >= FULL_BYTES) {
            return rows;
          }
        }
        more = found.size() == ROWS_AT_ONCE;
      }
    }
    return rows;
  }
}
