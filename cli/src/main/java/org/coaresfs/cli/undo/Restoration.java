package org.coaresfs.cli.undo;

import java.io.IOException;
import java.util.Optional;
import org.coaresfs.cli.process.Failure;
import org.coaresfs.filesystem.frozen.Question;
import org.coaresfs.fuse.posix.CallException;
import org.coaresfs.fuse.posix.Directory;
import org.coaresfs.fuse.posix.FileStatus;
import org.coaresfs.fuse.posix.Opened;
import org.coaresfs.fuse.posix.RegularFile;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.protocol.codec.Bytes;

/** Decides how an answer from the past gets to its target, and puts it there. */
record Restoration(
    Asking asking, Asking.Answer found, Location target, Outcome outcome, Pace pace) {
  private static final Bytes DOT = Bytes.utf8(".");

  /** The target is a new path, on any file system. */
  void elsewhere() throws IOException {
    if (target.status().isPresent()) {
      throw new Failure(target.text() + ": it exists; give --to a new path");
    } else if (target.names().size() > 1) {
      throw new Failure(target.text() + ": its directory does not exist; make that first");
    }
    create();
  }

  /** The target is the path that was asked about. */
  void inItsPlace() throws IOException {
    Optional<FileStatus> now = target.status();
    boolean tree = found.status().isDirectory();
    if (now.isEmpty()) {
      create();
    } else if (!tree && !now.get().isDirectory()) {
      replace(now.get());
    } else if (tree && now.get().isDirectory() && asking.kind() == Question.Kind.UNDO) {
      complete();
    } else {
      throw new Failure(target.text() + ": it exists; move it away, or give --to a new path");
    }
  }

  private void create() throws IOException {
    try (Directory base = target.open()) {
      Trail top = new Trail(null, target.names().get(0));
      if (base.find(top.name()).isPresent()) {
        throw new Failure(
            target.text() + ": " + top.text() + " is no directory now; give --to a new path");
      }
      pace.expect(found.directory(), Question.ANSWER);
      Copier copier = new Copier(base, outcome, pace);
      Staging.publish(base, top, false, () -> createBelow(base, top, 1, copier));
    }
  }

  /** Makes the name with that number, and those after it. Missing directories are as they were. */
  private void createBelow(Directory parent, Trail entry, int number, Copier copier)
      throws IOException {
    if (number == target.names().size()) {
      copier.copy(found.directory(), Question.ANSWER, parent, entry);
      return;
    }
    parent.makeDirectory(entry.presentName(), Copier.PRIVATE_DIRECTORY);
    try (Directory made = parent.enter(entry.presentName())) {
      createBelow(made, entry.child(target.names().get(number)), number + 1, copier);
      boolean dated = asking.kind() != Question.Kind.VERSION;
      Optional<Asking.Answer> former =
          (dated ? asking : new Asking(Question.Kind.UNDO, "")).about(target.upTo(number));
      if (former.isPresent()) {
        try (Asking.Answer answer = former.get();
            Opened past = answer.directory().touch(Question.ANSWER)) {
          if (answer.status().isDirectory()) {
            new Likeness(outcome).apply(past, made);
          }
        }
      }
    }
  }

  /**
   * A rename is atomic, but would part a file from its other names or from its owner. The names of
   * another file, as after {@code ln -f}, must keep what they hold.
   */
  private void replace(FileStatus now) throws IOException {
    boolean files =
        now.isRegular() && found.status().isRegular() && (now.links() == 1 || found.isOf(now));
    int user = Opened.user();
    try (Directory base = target.open()) {
      Trail entry = new Trail(null, target.names().get(0));
      if (files && (now.links() > 1 || (user != 0 && user != now.uid()))) {
        overwrite(base, entry.name(), user == 0 || user == now.uid());
        return;
      }
      Copier copier = new Copier(base, outcome, pace);
      try {
        Staging.publish(
            base, entry, true, () -> copier.copy(found.directory(), Question.ANSWER, base, entry));
      } catch (CallException e) {
        if (!files || !e.is(Errno.EACCES)) {
          throw e;
        }
        overwrite(base, entry.name(), true);
      }
    }
  }

  private void overwrite(Directory base, Bytes name, boolean owned) throws IOException {
    try (RegularFile source = found.directory().openToRead(Question.ANSWER);
        RegularFile file = base.openToWrite(name)) {
      file.copyFrom(source);
      if (owned) {
        file.setTimes(found.status().accessed(), found.status().modified());
      }
    }
    outcome.restored();
  }

  /** Adds what a directory lacks, and changes nothing that it has. */
  private void complete() throws IOException {
    Trail top = new Trail(null, target.names().isEmpty() ? DOT : target.names().get(0));
    pace.expect(found.directory(), Question.ANSWER);
    try (Directory base = target.open()) {
      complete(found.directory(), Question.ANSWER, base, top, new Copier(base, outcome, pace));
    }
    if (outcome.isEmpty()) {
      throw new Failure(
          target.text()
              + ": all that was last removed from it is there again; name a file in it, or give"
              + " --to a new path");
    }
  }

  private void complete(Directory from, Bytes name, Directory to, Trail entry, Copier copier)
      throws IOException {
    Optional<FileStatus> now = to.find(entry.name());
    if (now.isEmpty()) {
      Staging.publish(to, entry, false, () -> copier.copy(from, name, to, entry));
      outcome.published();
      return;
    }
    pace.step();
    if (now.get().isDirectory() && from.find(name).filter(FileStatus::isDirectory).isPresent()) {
      try (Directory source = Copier.openPast(from, name);
          Directory inner = to.enter(entry.name())) {
        source.list(
            child -> {
              Trail next = entry.child(child);
              if (!Staging.isTemporary(child)) {
                copier.orLeaveOut(next, () -> complete(source, child, inner, next, copier));
              }
            });
      }
    }
  }
}
