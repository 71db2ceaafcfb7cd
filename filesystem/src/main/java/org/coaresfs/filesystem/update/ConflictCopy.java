package org.coaresfs.filesystem.update;

import java.io.Closeable;
import java.io.IOException;
import java.time.Instant;
import java.util.Optional;
import org.coaresfs.filesystem.Caller;
import org.coaresfs.filesystem.FileHandle;
import org.coaresfs.filesystem.OpenMode;
import org.coaresfs.filesystem.Stat;
import org.coaresfs.fragmentation.content.FileContent;
import org.coaresfs.fragmentation.merge.Edition;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;

/**
 * A file beside another, for the whole version of a writer who lost a conflict. It shares that
 * version's blocks. Owned by the saving thread.
 */
public final class ConflictCopy implements Closeable {
  private static final int MAX_COPIES_PER_SECOND = 10_000;
  private static final int ACCESS_BITS = 0777;

  private final Updater updater;
  private final Caller owner;
  private final Name name;
  private final FileHandle file;

  private ConflictCopy(Updater updater, Caller owner, Name name, FileHandle file) {
    this.updater = updater;
    this.owner = owner;
    this.name = name;
    this.file = file;
  }

  /** An empty copy that belongs to the writer, and is no more open to others than the original. */
  public static ConflictCopy create(Updater updater, Caller writer, Name original, Stat like)
      throws IOException {
    Caller owner = new Caller(writer.uid(), like.gid(), 0);
    int mode = Stat.REGULAR | (like.mode() & ACCESS_BITS);
    Instant now = updater.clock().instant();
    for (int attempt = 1; ; attempt++) {
      Name name =
          new Name(
              original.parent(), ConflictName.of(original.bytes(), updater.host(), now, attempt));
      try {
        FileHandle file =
            updater.files().create(owner, name.parent(), name.bytes(), mode, OpenMode.READ_WRITE);
        return new ConflictCopy(updater, owner, name, file);
      } catch (ErrnoException e) {
        if (e.errno() != Errno.EEXIST || attempt == MAX_COPIES_PER_SECOND) {
          throw e;
        }
      }
    }
  }

  public Name name() {
    return name;
  }

  /** Returns once the edition is the copy's whole content, on the disks of a quorum. */
  public void keep(Edition edition) throws IOException {
    FileContent content = file.content();
    if (content
        .replace(content.committed().contentId(), edition.extents(), Optional.empty())
        .isEmpty()) {
      throw new IOException("somebody else is writing the conflict copy " + name + "; save again");
    }
  }

  /** Removes the copy, unless somebody has moved it. */
  public void withdraw() throws IOException {
    if (updater.find(name).filter(found -> found.inode() == file.inode()).isPresent()) {
      updater.files().unlink(owner, name.parent(), name.bytes());
    }
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
