package org.coaresfs.cli.undo;

import java.io.IOException;
import org.coaresfs.fuse.posix.CallException;
import org.coaresfs.fuse.posix.Directory;
import org.coaresfs.fuse.posix.FileStatus;
import org.coaresfs.fuse.posix.Opened;
import org.coaresfs.fuse.posix.RegularFile;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.protocol.codec.Bytes;

/** Copies entries of the past to new names, as {@code cp -a} would. One thread owns it. */
final class Copier {
  static final int PRIVATE_DIRECTORY = 0700;
  private static final int PRIVATE_FILE = 0600;
  private static final int PLAIN_BITS = 0777;

  /** An entry that the user may not read, or not make. Nothing of it has been made. */
  static final class Forbidden extends IOException {
    Forbidden(CallException cause) {
      super("permission denied; run as its owner or as root", cause);
    }
  }

  /** Restores one entry of a directory. */
  interface Step {
    void run() throws IOException;
  }

  private interface Call<T> {
    T run() throws CallException;
  }

  private final Outcome outcome;
  private final Pace pace;
  private final HardLinks links;
  private final Likeness likeness;

  /** For trails that begin in {@code base}. */
  Copier(Directory base, Outcome outcome, Pace pace) {
    this.outcome = outcome;
    this.pace = pace;
    this.links = new HardLinks(base, outcome);
    this.likeness = new Likeness(outcome);
  }

  /** Nobody else can use the copy before it has its attributes. */
  void copy(Directory from, Bytes name, Directory to, Trail made) throws IOException {
    copy(from, name, to, made, false);
  }

  /** Goes on without an entry that is {@link Forbidden}. */
  void orLeaveOut(Trail entry, Step step) throws IOException {
    try {
      step.run();
    } catch (Forbidden e) {
      outcome.leftOut(entry);
    } catch (IOException e) {
      outcome.failedAt(entry);
      throw e;
    }
  }

  /** Opens a directory of the past, which must allow both listing and search. */
  static Directory openPast(Directory from, Bytes name) throws IOException {
    try (Directory inner = permitted(() -> from.enter(name))) {
      return permitted(() -> inner.openDirectory(Bytes.utf8(".")));
    }
  }

  private void copy(Directory from, Bytes name, Directory to, Trail made, boolean hidden)
      throws IOException {
    pace.step();
    FileStatus past =
        permitted(() -> from.find(name))
            .orElseThrow(() -> new IOException("it has just expired; try a snapshot"));
    if (past.isDirectory()) {
      copyDirectory(from, name, to, made);
    } else if (!links.link(past, to, made.presentName())) {
      if (past.isRegular()) {
        // Below a private directory the final mode does no harm, and saves a change.
        int permissions = PRIVATE_FILE | (hidden ? past.permissions() & PLAIN_BITS : 0);
        try (RegularFile source = permitted(() -> from.openToRead(name));
            RegularFile target = to.create(made.presentName(), permissions)) {
          target.copyFrom(source);
          likeness.apply(source, target);
        }
      } else {
        copySpecial(from, name, to, made.presentName());
      }
      links.remember(past, made);
    }
    outcome.restored();
  }

  private void copyDirectory(Directory from, Bytes name, Directory to, Trail made)
      throws IOException {
    try (Directory source = openPast(from, name)) {
      to.makeDirectory(made.presentName(), PRIVATE_DIRECTORY);
      try (Directory target = to.enter(made.presentName())) {
        source.list(
            child -> {
              Trail entry = made.child(child);
              orLeaveOut(entry, () -> copy(source, child, target, entry, true));
            });
        likeness.apply(source, target);
      }
    }
  }

  private void copySpecial(Directory from, Bytes name, Directory to, Bytes newName)
      throws IOException {
    try (Opened source = from.touch(name)) {
      FileStatus past = source.status();
      if (past.isSymlink()) {
        to.makeSymlink(newName, source.target());
      } else {
        permitted(
            () -> {
              to.makeSpecial(newName, past.type() | PRIVATE_FILE, past.device());
              return newName;
            });
      }
      try (Opened target = to.touch(newName)) {
        likeness.apply(source, target);
      }
    }
  }

  private static <T> T permitted(Call<T> call) throws IOException {
    try {
      return call.run();
    } catch (CallException e) {
      throw e.is(Errno.EACCES, Errno.EPERM) ? new Forbidden(e) : e;
    }
  }
}
