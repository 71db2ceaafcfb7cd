package org.coaresfs.fuse.posix;

import static org.coaresfs.fuse.posix.Calls.checked;
import static org.coaresfs.fuse.posix.Calls.terminated;
import static org.coaresfs.fuse.posix.Libc.LOADED;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Optional;
import java.util.Set;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.protocol.codec.Bytes;

/** An open directory, and the calls on its entries. One thread owns it. */
public final class Directory extends Opened {
  private static final boolean ARM = "aarch64".equals(System.getProperty("os.arch"));
  private static final int O_RDONLY = 0;
  private static final int O_WRONLY = 01;
  private static final int O_CREAT = 0100;
  private static final int O_EXCL = 0200;
  private static final int O_NONBLOCK = 04000;
  private static final int O_DIRECTORY = ARM ? 040000 : 0200000;
  private static final int O_NOFOLLOW = ARM ? 0100000 : 0400000;
  private static final int O_PATH = 010000000;
  private static final int AT_REMOVEDIR = 0x200;
  private static final int RENAME_NOREPLACE = 1;
  private static final int LISTING_BYTES = 16_384;
  private static final int DIRENT_LENGTH = 16;
  private static final int DIRENT_NAME = 19;
  private static final Set<Bytes> DOTS = Set.of(Bytes.utf8("."), Bytes.utf8(".."));

  /** Hears of one entry. */
  public interface Visitor {
    void visit(Bytes name) throws IOException;
  }

  private Directory(int descriptor) {
    super(descriptor);
  }

  /** Follows symbolic links. The result cannot be listed, and needs no right to read. */
  public static Directory at(Bytes path) throws CallException {
    return new Directory(openPath(path, O_PATH | O_DIRECTORY));
  }

  /** A subdirectory that cannot be listed, and needs no right to read. */
  public Directory enter(Bytes name) throws CallException {
    return new Directory(open(name, O_PATH | O_DIRECTORY, 0));
  }

  public Directory openDirectory(Bytes name) throws CallException {
    return new Directory(open(name, O_RDONLY | O_DIRECTORY, 0));
  }

  /** Any entry, for its attributes. */
  public Opened touch(Bytes name) throws CallException {
    return new Opened(open(name, O_PATH, 0));
  }

  public RegularFile openToRead(Bytes name) throws CallException {
    return new RegularFile(open(name, O_RDONLY | O_NONBLOCK, 0));
  }

  public RegularFile openToWrite(Bytes name) throws CallException {
    return new RegularFile(open(name, O_WRONLY | O_NONBLOCK, 0));
  }

  public RegularFile create(Bytes name, int permissions) throws CallException {
    return new RegularFile(open(name, O_WRONLY | O_CREAT | O_EXCL, permissions));
  }

  public Optional<FileStatus> find(Bytes name) throws CallException {
    try {
      return Optional.of(status(name, AT_SYMLINK_NOFOLLOW));
    } catch (CallException e) {
      if (e.is(Errno.ENOENT)) {
        return Optional.empty();
      }
      throw e;
    }
  }

  /** Goes through the entries, which a descriptor can do once. */
  public void list(Visitor visitor) throws IOException {
    byte[] buffer = new byte[LISTING_BYTES];
    ByteBuffer entries = ByteBuffer.wrap(buffer).order(ByteOrder.nativeOrder());
    long length;
    do {
      length = checked(() -> LOADED.getdents64(descriptor, buffer, buffer.length));
      for (int at = 0; at < length; at += entries.getShort(at + DIRENT_LENGTH)) {
        Bytes name = Calls.stringAt(buffer, at + DIRENT_NAME);
        if (!DOTS.contains(name)) {
          visitor.visit(name);
        }
      }
    } while (length > 0);
  }

  public void makeDirectory(Bytes name, int permissions) throws CallException {
    checked(() -> LOADED.mkdirat(descriptor, terminated(name), permissions));
  }

  public void makeSpecial(Bytes name, int mode, long device) throws CallException {
    checked(() -> LOADED.mknodat(descriptor, terminated(name), mode, device));
  }

  public void makeSymlink(Bytes name, Bytes target) throws CallException {
    checked(() -> LOADED.symlinkat(terminated(target), descriptor, terminated(name)));
  }

  public void link(Bytes name, Directory to, Bytes newName) throws CallException {
    checked(
        () -> LOADED.linkat(descriptor, terminated(name), to.descriptor, terminated(newName), 0));
  }

  public void rename(Bytes name, Bytes newName, boolean replace) throws CallException {
    int flags = replace ? 0 : RENAME_NOREPLACE;
    checked(
        () ->
            LOADED.renameat2(descriptor, terminated(name), descriptor, terminated(newName), flags));
  }

  public void remove(Bytes name, boolean directory) throws CallException {
    checked(() -> LOADED.unlinkat(descriptor, terminated(name), directory ? AT_REMOVEDIR : 0));
  }

  private int open(Bytes name, int flags, int mode) throws CallException {
    return (int)
        checked(() -> LOADED.openat(descriptor, terminated(name), flags | O_NOFOLLOW, mode));
  }
}
