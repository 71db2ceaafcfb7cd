package org.coaresfs.coares.replica;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;

/**
 * Part of a node's snapshot.
 *
 * @param takenIn the view that the node moved to when it took the snapshot; the registers are those
 *     of its current configuration, so the snapshot is whole only if none is pending
 */
public record SnapshotPage(View takenIn, List<Register> registers) {
  private static final int FULL_BYTES = 2 << 20;

  /** A strict register's value as stored, which {@code StrictValue.decode} opens. */
  public record Register(RegisterKey key, Bytes value) {}

  static SnapshotPage read(ViewState.EpochSnapshot snapshot, Bytes after, int limit)
      throws IOException {
    long configuration = snapshot.view().current().index();
    List<Register> registers = new ArrayList<>();
    long bytes = 0;
    for (Bytes name : Table.STRICT_VALUES.names(snapshot.rows(), configuration, after, limit)) {
      RegisterKey key = new RegisterKey(name);
      Bytes value = StrictReplica.value(snapshot.rows(), configuration, key);
      registers.add(new Register(key, value));
      bytes += value.length();
      if (bytes >= FULL_BYTES) {
        break;
      }
    }
    return new SnapshotPage(snapshot.view(), registers);
  }
}
