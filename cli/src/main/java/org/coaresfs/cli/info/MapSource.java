package org.coaresfs.cli.info;

import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Optional;
import org.coaresfs.cli.process.Failure;
import org.coaresfs.filesystem.FileSystem;
import org.coaresfs.filesystem.Stat;
import org.coaresfs.filesystem.Volume;
import org.coaresfs.filesystem.inspect.FileMap;
import org.coaresfs.filesystem.inspect.MapAttribute;
import org.coaresfs.fuse.lowlevel.PathAttributes;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.protocol.codec.Bytes;

/** Where the pages of one file's map come from. */
interface MapSource {
  /** The page at the cursor, or the first. */
  FileMap page(Optional<FileMap.Cursor> cursor) throws IOException;

  /** Asks the mount that the file is on. Symbolic links are followed. */
  static MapSource onMount(Path file) throws IOException {
    BasicFileAttributes found;
    try {
      found = Files.readAttributes(file, BasicFileAttributes.class);
    } catch (FileSystemException e) {
      if (Errno.EIO.words().equals(e.getReason())) {
        throw new Failure(e.getMessage() + "; the mount's log and 'admin status' say why", e);
      }
      throw e;
    }
    requireRegular(file.toString(), found.isRegularFile(), found.isDirectory());
    PathAttributes attributes = new PathAttributes();
    return cursor -> {
      try {
        return MapAttribute.decode(
            attributes.get(file, MapAttribute.name(cursor), MapAttribute.MAX_BYTES));
      } catch (ErrnoException e) {
        if (e.errno() == Errno.ENODATA) {
          throw new IOException(
              "not on a CoaresFS mount; name a file on one, or run 'coaresfs info HOST:PORT PATH'",
              e);
        }
        throw e;
      }
    };
  }

  /** Asks the nodes, for a path from the volume's root. */
  static MapSource inVolume(Volume volume, String path) throws IOException {
    FileSystem files = volume.fileSystem();
    Stat found = files.stat(FileSystem.ROOT);
    for (String name : path.split("/", -1)) {
      if (name.equals("..")) {
        throw Failure.usage(path + ": '..' cannot be in a path; leave it out");
      } else if (!name.isEmpty() && !name.equals(".")) {
        try {
          found = files.lookup(found.inode(), Bytes.utf8(name));
        } catch (ErrnoException e) {
          throw new Failure(
              path + ": " + e.getMessage() + "; give the path from the volume's root", e);
        }
        if (found.isSymlink()) {
          throw new Failure(path + ": '" + name + "' is a symbolic link; give its target");
        }
      }
    }
    requireRegular(path, found.isRegular(), found.isDirectory());
    long inode = found.inode();
    return cursor -> volume.inspector().page(inode, cursor);
  }

  private static void requireRegular(String name, boolean regular, boolean directory) {
    if (!regular) {
      throw new Failure(
          name
              + (directory ? ": a directory" : ": a special file")
              + " has no blocks; name a regular file");
    }
  }
}
