package org.coaresfs.cli.undo;

import org.coaresfs.fuse.posix.CallException;
import org.coaresfs.fuse.posix.Directory;
import org.coaresfs.protocol.codec.Bytes;
import org.jspecify.annotations.Nullable;

/** The way from the directory that a restore works in to an entry. One thread owns it. */
final class Trail {
  private final @Nullable Trail above;
  private final Bytes name;

  /** What it is called until it is complete. */
  private @Nullable Bytes alias;

  Trail(@Nullable Trail above, Bytes name) {
    this.above = above;
    this.name = name;
  }

  Trail child(Bytes child) {
    return new Trail(this, child);
  }

  Bytes name() {
    return name;
  }

  Bytes presentName() {
    return alias == null ? name : alias;
  }

  void alias(@Nullable Bytes temporary) {
    alias = temporary;
  }

  /** Opens the directory that has the entry. */
  Directory openParent(Directory base) throws CallException {
    if (above == null) {
      return base.enter(Bytes.utf8("."));
    }
    try (Directory higher = above.openParent(base)) {
      return higher.enter(above.presentName());
    }
  }

  String text() {
    return (above == null ? "" : above.text() + "/") + RawText.shown(name);
  }
}
