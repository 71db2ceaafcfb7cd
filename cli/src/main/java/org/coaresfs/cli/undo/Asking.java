package org.coaresfs.cli.undo;

import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.coaresfs.cli.process.Failure;
import org.coaresfs.filesystem.frozen.Question;
import org.coaresfs.filesystem.frozen.VersionList;
import org.coaresfs.filesystem.past.PastVersion;
import org.coaresfs.fuse.posix.CallException;
import org.coaresfs.fuse.posix.Directory;
import org.coaresfs.fuse.posix.FileStatus;
import org.coaresfs.fuse.posix.RegularFile;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.protocol.codec.Bytes;

/** One kind of {@link Question}, which can be put to a mount about any path. */
record Asking(Question.Kind kind, String argument) {
  /** What a mount has answered. It is the entry {@link Question#ANSWER} of the directory. */
  record Answer(Directory directory, FileStatus status) implements Closeable {
    /** Empty unless the entry may not be all or exactly what was asked for. */
    String caveat() throws CallException {
      return directory.xattr(Question.CAVEAT).toUtf8();
    }

    /** Whether it is an earlier state of this very inode. */
    boolean isOf(FileStatus live) throws CallException {
      return directory.xattr(Question.INODE).toUtf8().equals(Long.toString(live.inode()));
    }

    @Override
    public void close() throws CallException {
      directory.close();
    }
  }

  /**
   * It asks about the path from the mount's root, which finds what was below directories that have
   * been made anew. Then it asks from the nearest directory, which may have had another name.
   */
  Optional<Answer> about(Location place) throws IOException {
    int top = place.mountDepth();
    int nearest = place.directory().size();
    try {
      Optional<Answer> answer = from(place, top);
      if (answer.isPresent() || top == nearest) {
        return answer;
      }
    } catch (CallException e) {
      if (top == nearest || !e.is(Errno.EACCES)) {
        throw e;
      }
    }
    return from(place, nearest);
  }

  /** The answer to one of the two questions that have a list for it. */
  List<PastVersion> list(Location place) throws IOException {
    Optional<Answer> found = about(place);
    if (found.isEmpty()) {
      return List.of();
    }
    try (Answer answer = found.get();
        RegularFile file = answer.directory().openToRead(Question.ANSWER)) {
      return VersionList.decode(file.readAll());
    }
  }

  private Optional<Answer> from(Location place, int depth) throws IOException {
    List<Bytes> names = place.below(depth);
    Directory at = begin(place, depth, Question.fresh(kind, names.size(), argument));
    Optional<Answer> answer = Optional.empty();
    try {
      for (Bytes name : names) {
        Directory above = at;
        at = above.openDirectory(name);
        above.close();
      }
      Directory last = at;
      answer = last.find(Question.ANSWER).map(status -> new Answer(last, status));
      return answer;
    } catch (CallException e) {
      if (e.is(Errno.EOPNOTSUPP)) {
        throw new Failure(
            place.text()
                + ": some node is too old for history and snapshots; upgrade every node of the"
                + " volume",
            e);
      } else if (e.is(Question.NO_SNAPSHOT)) {
        throw noSnapshot(argument);
      }
      throw e;
    } finally {
      if (answer.isEmpty()) {
        at.close();
      }
    }
  }

  static Failure noSnapshot(String name) {
    return new Failure(
        "there is no snapshot '" + name + "'; 'ls MOUNT/.coaresfs/snapshots' lists them");
  }

  private static Directory begin(Location place, int depth, Question question) throws IOException {
    try (Directory start = place.open(depth)) {
      return start.openDirectory(question.name());
    } catch (CallException e) {
      if (e.is(Errno.ENAMETOOLONG) && depth > place.mountDepth()) {
        throw new Failure(
            place.text()
                + ": it is in a snapshot; copy it, or run 'coaresfs restore' on the live path with"
                + " --snapshot NAME",
            e);
      } else if (e.is(Errno.ENAMETOOLONG, Errno.ENOENT)) {
        throw new Failure(
            place.text()
                + ": not on a CoaresFS mount that knows history; name a path on one, and mount"
                + " again after an upgrade",
            e);
      }
      throw e;
    }
  }
}
