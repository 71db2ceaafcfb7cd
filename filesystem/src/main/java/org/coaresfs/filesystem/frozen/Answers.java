package org.coaresfs.filesystem.frozen;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.coaresfs.filesystem.past.Past;
import org.coaresfs.filesystem.past.PastEntry;
import org.coaresfs.filesystem.past.PastVersion;
import org.coaresfs.filesystem.past.Viewer;
import org.coaresfs.namespace.names.Attributes;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.past.SnapshotRecord;
import org.coaresfs.protocol.codec.Bytes;

/** Puts questions to the past, for a mount of the directory {@code root}. Thread-safe. */
record Answers(Past past, long root) {
  List<PastVersion> list(Question question, Past.Request request) throws IOException {
    return question.kind() == Question.Kind.REMOVED
        ? past.removed(request)
        : past.versions(request);
  }

  Optional<PastEntry> entry(Question question, Past.Request request) throws IOException {
    return switch (question.kind()) {
      case UNDO -> past.undo(request);
      case VERSION -> past.version(request, question.version());
      case AT -> past.at(request, question.time());
      case SNAPSHOT -> inSnapshot(question.argument(), request);
      case VERSIONS, REMOVED -> throw new ErrnoException(Errno.EINVAL);
    };
  }

  private Optional<PastEntry> inSnapshot(String name, Past.Request request) throws IOException {
    SnapshotRecord snapshot =
        past.snapshot(name).orElseThrow(() -> new ErrnoException(Question.NO_SNAPSHOT));
    Optional<PastEntry> entry = past.open(snapshot, request.directory());
    if (entry.isEmpty() || !isReachable(snapshot, entry.get(), request.viewer())) {
      return Optional.empty();
    }
    for (Bytes next : request.path()) {
      if (entry.isEmpty() || !entry.get().attributes().isDirectory()) {
        return Optional.empty();
      }
      checkSearch(entry.get(), request.viewer());
      entry = entry.get().child(next);
    }
    return entry;
  }

  /** A directory may since have been moved out of one that was private, or was not mounted. */
  private boolean isReachable(SnapshotRecord snapshot, PastEntry directory, Viewer viewer)
      throws IOException {
    Attributes at = directory.attributes();
    while (at.id().value() != root) {
      Optional<PastEntry> above =
          at.parent().equals(at.id()) ? Optional.empty() : past.open(snapshot, at.parent().value());
      if (above.isEmpty()) {
        return false;
      }
      checkSearch(above.get(), viewer);
      at = above.get().attributes();
    }
    return true;
  }

  private static void checkSearch(PastEntry directory, Viewer viewer) throws IOException {
    if (!viewer.may(directory.attributes().access(), Viewer.SEARCH)) {
      throw new ErrnoException(Errno.EACCES);
    }
  }
}
