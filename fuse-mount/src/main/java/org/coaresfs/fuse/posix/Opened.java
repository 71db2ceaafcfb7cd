package org.coaresfs.fuse.posix;

import static org.coaresfs.fuse.posix.Calls.checked;
import static org.coaresfs.fuse.posix.Calls.terminated;
import static org.coaresfs.fuse.posix.Libc.LOADED;

import java.io.Closeable;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.coaresfs.protocol.codec.Bytes;

/**
 * A descriptor of any kind of inode, and its attributes. Nothing here follows a symbolic link, so
 * whoever renames things meanwhile cannot steer a change elsewhere. One thread owns it.
 */
public sealed class Opened implements Closeable permits Directory, RegularFile {
  /** Leaves an owner or a group as it is. */
  public static final int SAME = -1;

  static final int AT_SYMLINK_NOFOLLOW = 0x100;
  static final int AT_EMPTY_PATH = 0x1000;
  private static final int AT_FDCWD = -100;
  private static final int STATX_BASIC_STATS = 0x7ff;
  private static final int PATH_BYTES = 4096;
  private static final int XATTR_BYTES = 65_536;

  final int descriptor;

  Opened(int descriptor) {
    this.descriptor = descriptor;
  }

  /** Who owns what this process makes. */
  public static int user() {
    return LOADED.geteuid();
  }

  public FileStatus status() throws CallException {
    return status(Bytes.EMPTY, AT_EMPTY_PATH);
  }

  /** Where the kernel has it, from this process's root. */
  public Bytes path() throws CallException {
    return readLink(AT_FDCWD, inProc());
  }

  /** Of a symbolic link. */
  public Bytes target() throws CallException {
    return readLink(descriptor, terminated(Bytes.EMPTY));
  }

  public void setOwner(int uid, int gid) throws CallException {
    checked(() -> LOADED.fchownat(descriptor, terminated(Bytes.EMPTY), uid, gid, AT_EMPTY_PATH));
  }

  public void setPermissions(int permissions) throws CallException {
    checked(() -> LOADED.chmod(inProc(), permissions));
  }

  public void setTimes(Instant accessed, Instant modified) throws CallException {
    long[] times = {
      accessed.getEpochSecond(), accessed.getNano(), modified.getEpochSecond(), modified.getNano()
    };
    checked(() -> LOADED.utimensat(AT_FDCWD, inProc(), times, 0));
  }

  public List<Bytes> xattrNames() throws CallException {
    byte[] buffer = new byte[XATTR_BYTES];
    long length = checked(() -> LOADED.listxattr(inProc(), buffer, buffer.length));
    List<Bytes> names = new ArrayList<>();
    int start = 0;
    while (start < length) {
      Bytes name = Calls.stringAt(buffer, start);
      names.add(name);
      start += name.length() + 1;
    }
    return names;
  }

  public Bytes xattr(Bytes name) throws CallException {
    byte[] value = new byte[XATTR_BYTES];
    long length = checked(() -> LOADED.getxattr(inProc(), terminated(name), value, value.length));
    return Bytes.wrap(value, 0, (int) length);
  }

  public void setXattr(Bytes name, Bytes value) throws CallException {
    checked(() -> LOADED.setxattr(inProc(), terminated(name), value.toArray(), value.length(), 0));
  }

  /** On a mount, this commits what was written. The descriptor is gone even if it fails. */
  @Override
  public void close() throws CallException {
    if (LOADED.close(descriptor) < 0) {
      throw new CallException(Calls.errno());
    }
  }

  FileStatus status(Bytes name, int flags) throws CallException {
    byte[] status = new byte[FileStatus.BYTES];
    checked(() -> LOADED.statx(descriptor, terminated(name), flags, STATX_BASIC_STATS, status));
    return FileStatus.of(status);
  }

  static int openPath(Bytes path, int flags) throws CallException {
    return (int) checked(() -> LOADED.openat(AT_FDCWD, terminated(path), flags, 0));
  }

  /** A path to exactly this inode, for the calls that refuse a descriptor from {@code O_PATH}. */
  private byte[] inProc() {
    return terminated(Bytes.utf8("/proc/self/fd/" + descriptor));
  }

  private static Bytes readLink(int directory, byte[] name) throws CallException {
    byte[] target = new byte[PATH_BYTES];
    long length = checked(() -> LOADED.readlinkat(directory, name, target, target.length));
    return Bytes.wrap(target, 0, (int) length);
  }
}
