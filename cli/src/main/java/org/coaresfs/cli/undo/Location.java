package org.coaresfs.cli.undo;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.coaresfs.cli.process.Failure;
import org.coaresfs.fuse.posix.CallException;
import org.coaresfs.fuse.posix.Directory;
import org.coaresfs.fuse.posix.FileStatus;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.protocol.codec.Bytes;

/**
 * A path as the user gave it, of which the last names need not exist.
 *
 * @param text how messages name it
 * @param directory the real path of the deepest directory above it that exists
 * @param names the rest, which is empty only for the root of a mount
 */
record Location(String text, List<Bytes> directory, List<Bytes> names) {
  private static final Bytes DOT = Bytes.utf8(".");
  private static final Bytes DOTS = Bytes.utf8("..");

  /** A symbolic link at the end is followed only if a slash comes after it. */
  static Location of(String argument) {
    if (argument.isEmpty()) {
      throw Failure.usage("the path is empty; name a file or a directory");
    }
    Bytes path = RawText.encode(argument);
    String text = RawText.shown(path);
    try {
      return resolve(text, RawText.split(path, '/'));
    } catch (IOException e) {
      throw Causes.failure(text, e);
    }
  }

  /** Opens the {@link #directory}. */
  Directory open() throws CallException {
    return open(directory.size());
  }

  /** Opens the directory that is this many names from the root. */
  Directory open(int depth) throws CallException {
    return Directory.at(joined("/", directory.subList(0, depth)));
  }

  /** What it is now. */
  Optional<FileStatus> status() throws CallException {
    try (Directory above = open()) {
      if (names.isEmpty()) {
        return Optional.of(above.status());
      }
      return names.size() == 1 ? above.find(names.get(0)) : Optional.empty();
    }
  }

  /** The depth of the highest directory above it on the same mount. */
  int mountDepth() throws CallException {
    int depth = directory.size();
    while (depth > 0 && fileSystem(depth - 1) == fileSystem(depth)) {
      depth--;
    }
    return depth;
  }

  /** The same with only the first of its names. */
  Location upTo(int count) {
    return new Location(text, directory, names.subList(0, count));
  }

  /** The names that lead to it from the directory at that depth. */
  List<Bytes> below(int depth) {
    return Stream.concat(directory.stream().skip(depth), names.stream()).toList();
  }

  private long fileSystem(int depth) throws CallException {
    try (Directory at = open(depth)) {
      return at.status().fileSystem();
    }
  }

  private static Location resolve(String text, List<Bytes> pieces) throws IOException {
    String start = pieces.get(0).isEmpty() ? "/" : "./";
    Bytes last = pieces.get(pieces.size() - 1);
    int known = last.equals(DOTS) ? pieces.size() : pieces.size() - 1;
    while (true) {
      try (Directory found = Directory.at(joined(start, pieces.subList(0, known)))) {
        List<Bytes> names = significant(pieces.subList(known, pieces.size()));
        if (found.status().links() == 0 || names.contains(DOTS)) {
          throw new Failure(text + ": it leads through a removed directory; give the full path");
        }
        return aboveIt(new Location(text, significant(RawText.split(found.path(), '/')), names));
      } catch (CallException e) {
        if (known == 0 || !e.is(Errno.ENOENT, Errno.ENOTDIR)) {
          throw e;
        }
        known--;
      }
    }
  }

  /** A directory is an entry of its parent, unless something is mounted on it. */
  private static Location aboveIt(Location place) throws CallException {
    List<Bytes> path = place.below(0);
    int depth = path.size() - 1;
    if (depth < 0 || place.names.size() > 1) {
      return place;
    }
    Location entry = new Location(place.text, path.subList(0, depth), List.of(path.get(depth)));
    Optional<FileStatus> now = entry.status();
    boolean mounted =
        now.isPresent()
            && now.get().isDirectory()
            && now.get().fileSystem() != entry.fileSystem(depth);
    return mounted ? new Location(place.text, path, List.of()) : entry;
  }

  private static List<Bytes> significant(List<Bytes> pieces) {
    return pieces.stream().filter(piece -> !piece.isEmpty() && !piece.equals(DOT)).toList();
  }

  private static Bytes joined(String start, List<Bytes> names) {
    return RawText.encode(
        names.stream().map(RawText::decode).collect(Collectors.joining("/", start, "")));
  }
}
