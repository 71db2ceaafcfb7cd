package org.coaresfs.filesystem.frozen;

import java.util.List;
import java.util.Optional;
import org.coaresfs.filesystem.Stat;
import org.coaresfs.protocol.codec.Bytes;

/** The directory {@code .coaresfs}. */
record Top(long parent, Snapshots snapshots) implements Node {
  static final Bytes NAME = Bytes.utf8(".coaresfs");
  private static final Bytes SNAPSHOTS = Bytes.utf8("snapshots");

  @Override
  public Stat stat() {
    return Node.madeUp(Numbers.TOP, Stat.DIRECTORY | 0555, 0, 0);
  }

  @Override
  public Optional<Node> child(Bytes name) {
    return name.equals(SNAPSHOTS) ? Optional.of(snapshots) : Optional.empty();
  }

  @Override
  public List<Listed> list(Bytes after, int limit) {
    return after.isEmpty() ? List.of(new Listed(SNAPSHOTS, () -> snapshots)) : List.of();
  }
}
