package org.coaresfs.client;

import java.io.IOException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.util.List;
import java.util.stream.Stream;
import org.coaresfs.filesystem.FileSystem;
import org.coaresfs.filesystem.Stat;
import org.coaresfs.filesystem.update.Name;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.protocol.codec.Bytes;

/** A path from the root of a volume. Symbolic links in it are not followed. */
record VolumePath(List<String> parts) {
  /** Work on a path. */
  interface Call<T> {
    T run(VolumePath path) throws IOException;
  }

  static VolumePath parse(String text) throws FileSystemException {
    List<String> parts =
        Stream.of(text.split("/", -1))
            .filter(part -> !part.isEmpty() && !part.equals("."))
            .toList();
    if (parts.contains("..") || text.indexOf('\0') >= 0) {
      throw new FileSystemException(text, null, "'..' and NUL cannot be in a path; leave them out");
    }
    return new VolumePath(parts);
  }

  /** Runs the call, and turns a refusal into the exception that java.nio.file has for it. */
  static <T> T on(String text, Call<T> call) throws IOException {
    VolumePath path = parse(text);
    try {
      return call.run(path);
    } catch (ErrnoException e) {
      throw path.refusal(e);
    }
  }

  Stat stat(FileSystem files) throws IOException {
    if (parts.isEmpty()) {
      return files.revalidate(FileSystem.ROOT);
    }
    Name name = name(files);
    return files.lookup(name.parent(), name.bytes());
  }

  /** The last part in its directory, which must exist. */
  Name name(FileSystem files) throws IOException {
    if (parts.isEmpty()) {
      throw new ErrnoException(Errno.EISDIR, "the root is a directory; name something in it");
    }
    long directory = FileSystem.ROOT;
    for (String part : parts.subList(0, parts.size() - 1)) {
      Stat found = files.lookup(directory, Bytes.utf8(part));
      if (found.isSymlink()) {
        throw new ErrnoException(Errno.ELOOP, "'" + part + "' is a symbolic link; give its target");
      } else if (!found.isDirectory()) {
        throw new ErrnoException(Errno.ENOTDIR);
      }
      directory = found.inode();
    }
    return new Name(directory, Bytes.utf8(last()));
  }

  static void checkRegular(Stat stat) throws ErrnoException {
    if (stat.isSymlink()) {
      throw new ErrnoException(Errno.ELOOP, "it is a symbolic link; give its target");
    } else if (!stat.isRegular()) {
      throw new ErrnoException(Errno.EINVAL, "not a regular file; name one");
    }
  }

  String last() {
    return parts.isEmpty() ? "" : parts.get(parts.size() - 1);
  }

  String sibling(String name) {
    return Stream.concat(parts.stream().limit(parts.size() - 1L), Stream.of(name))
        .reduce("", (path, part) -> path + "/" + part);
  }

  @Override
  public String toString() {
    return "/" + String.join("/", parts);
  }

  private FileSystemException refusal(ErrnoException cause) {
    FileSystemException refusal =
        switch (cause.errno()) {
          case ENOENT -> new NoSuchFileException(toString());
          case EEXIST -> new FileAlreadyExistsException(toString());
          case ENOTDIR -> new NotDirectoryException(toString());
          case ENOTEMPTY -> new DirectoryNotEmptyException(toString());
          default -> new FileSystemException(toString(), null, cause.getMessage());
        };
    refusal.initCause(cause);
    return refusal;
  }
}
