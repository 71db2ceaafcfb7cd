package org.coaresfs.filesystem.saves;

import java.io.IOException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.coaresfs.filesystem.FileHandle;
import org.coaresfs.fragmentation.content.FileVersion;
import org.jspecify.annotations.Nullable;

/**
 * Tells the witness what is read, and written outside a save, through one descriptor. All of it
 * counts for the process that opened it: the kernel reads ahead and writes back in other names.
 * Thread-safe: its fields are atomic.
 */
final class Sighting {
  private final Witness witness;
  private final Program opener;
  private final SavedFile file;
  private final FileHandle plain;
  private final AtomicBoolean wasRead = new AtomicBoolean();

  /** The version before the changes that the witness has not been told of, if there are any. */
  private final AtomicReference<@Nullable FileVersion> beforeChanges = new AtomicReference<>();

  /** Whether the file was emptied or created through it, so that it holds the opener's bytes. */
  private volatile boolean writesWhole;

  /** Who locks a file and then reads it does so to work on what it reads. */
  private volatile boolean locked;

  Sighting(Witness witness, Program opener, SavedFile file, FileHandle plain) {
    this.witness = witness;
    this.opener = opener;
    this.file = file;
    this.plain = plain;
  }

  /** Call it before the read, which may move on: too new a base would undo what came between. */
  void reading(boolean fromStart) throws IOException {
    if ((!wasRead.getAndSet(true) || fromStart) && !writesWhole && !file.showsDraft()) {
      witness.read(opener, file.name(), plain.content().committed(), locked);
    }
  }

  void locked() {
    locked = true;
    wasRead.set(false);
  }

  void emptied() throws IOException {
    writesWhole = true;
    changing();
  }

  /** What is written from now on is told by the save. */
  void saving() {
    writesWhole = true;
    beforeChanges.set(null);
  }

  void changing() throws IOException {
    if (file.showsDraft()) {
      beforeChanges.set(null);
    } else if (beforeChanges.get() == null) {
      beforeChanges.compareAndSet(null, plain.content().committed());
    }
  }

  boolean hasChanges() {
    return beforeChanges.get() != null;
  }

  /** A writer's own ordinary writes are nothing to merge its later save with. */
  void committed() throws IOException {
    FileVersion before = beforeChanges.getAndSet(null);
    if (before == null || file.showsDraft()) {
      return;
    }
    FileVersion after = plain.content().committed();
    if (writesWhole) {
      witness.wrote(opener, file.name(), after);
    } else {
      witness.changed(opener, file.name(), before, after);
    }
  }
}
