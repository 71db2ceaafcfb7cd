package org.coaresfs.client;

import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.coaresfs.filesystem.FileSystem;
import org.coaresfs.filesystem.past.Past;
import org.coaresfs.filesystem.past.PastEntry;
import org.coaresfs.filesystem.past.PastVersion;
import org.coaresfs.filesystem.past.Viewer;
import org.coaresfs.filesystem.update.Updater;
import org.coaresfs.fragmentation.content.FileVersion;
import org.coaresfs.namespace.names.Access;
import org.coaresfs.namespace.names.Attributes;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.names.FileType;
import org.coaresfs.namespace.past.SnapshotRecord;
import org.coaresfs.protocol.codec.Bytes;

/**
 * A volume's snapshots, and its history. Thread-safe. Paths and refusals are as in {@link
 * CoaresFs}. To bring a file back, write what is read here.
 */
public final class Earlier {
  private static final int LISTING_PAGE = 512;

  /** A snapshot of the whole volume. */
  public record SnapshotInfo(String name, Instant time) {}

  /**
   * One of the things that a path has stood for.
   *
   * @param id 0 for the present one
   * @param time when it was saved
   * @param host where, or empty if that is unknown
   */
  public record VersionInfo(
      long id, String name, FileInfo.Type type, Instant time, long size, String host) {}

  private final Past past;
  private final Updater updater;

  Earlier(Past past, Updater updater) {
    this.past = past;
    this.updater = updater;
  }

  /** Newest first, the present one included; none if history knows nothing of the path. */
  public List<VersionInfo> versions(String path) throws IOException {
    return VolumePath.on(path, found -> describe(past.versions(request(found))));
  }

  /** What was removed from a directory, the latest removal first. */
  public List<VersionInfo> removed(String directory) throws IOException {
    return VolumePath.on(directory, found -> describe(past.removed(request(found))));
  }

  /** The content of one of the {@link #versions}. */
  public Snapshot read(String path, long version) throws IOException {
    return VolumePath.on(path, file -> content(past.version(request(file), version)));
  }

  /** The content that the path had at that time. */
  public Snapshot read(String path, Instant time) throws IOException {
    return VolumePath.on(path, file -> content(past.at(request(file), time)));
  }

  /** Oldest first. */
  public List<SnapshotInfo> snapshots() throws IOException {
    return VolumePath.on("/", root -> past.snapshots()).stream()
        .map(snapshot -> new SnapshotInfo(snapshot.name(), snapshot.time()))
        .toList();
  }

  /** A file's content in a snapshot. */
  public Snapshot readIn(String snapshot, String path) throws IOException {
    return VolumePath.on(path, file -> content(Optional.of(find(snapshot, file))));
  }

  /** A directory's entries in a snapshot, by name. */
  public List<FileInfo> listIn(String snapshot, String path) throws IOException {
    return VolumePath.on(path, directory -> entries(find(snapshot, directory)));
  }

  private PastEntry find(String name, VolumePath path) throws IOException {
    Optional<SnapshotRecord> snapshot = past.snapshot(name);
    if (snapshot.isEmpty()) {
      throw new NoSuchFileException(path.toString(), null, "there is no snapshot '" + name + "'");
    }
    PastEntry entry = existing(past.open(snapshot.get(), FileSystem.ROOT));
    for (String part : path.parts()) {
      checkDirectory(entry);
      entry = existing(entry.child(Bytes.utf8(part)));
    }
    return entry;
  }

  private Snapshot content(Optional<PastEntry> found) throws IOException {
    PastEntry entry = existing(found);
    if (entry.attributes().type() != FileType.REGULAR) {
      throw new ErrnoException(Errno.EINVAL, "not a regular file; name one");
    }
    return new Snapshot(updater, entry.content());
  }

  private static List<FileInfo> entries(PastEntry directory) throws IOException {
    checkDirectory(directory);
    List<FileInfo> all = new ArrayList<>();
    List<PastEntry.Child> page = directory.list(Bytes.EMPTY, LISTING_PAGE);
    while (!page.isEmpty()) {
      for (PastEntry.Child child : page) {
        all.add(describe(child));
      }
      page = directory.list(page.get(page.size() - 1).name(), LISTING_PAGE);
    }
    return all;
  }

  private static FileInfo describe(PastEntry.Child child) throws IOException {
    Attributes inode = child.entry().attributes();
    long size = inode.size();
    Instant modified = inode.times().modified();
    if (inode.type() == FileType.REGULAR) {
      FileVersion content = child.entry().content();
      size = content.size();
      modified = content.times().modified().orElse(modified);
    }
    Access access = inode.access();
    return new FileInfo(
        child.name().toUtf8(),
        type(inode.type()),
        size,
        modified,
        access.mode(),
        access.uid(),
        access.gid());
  }

  private static List<VersionInfo> describe(List<PastVersion> versions) {
    return versions.stream()
        .map(
            one ->
                new VersionInfo(
                    one.id(),
                    one.name().toUtf8(),
                    type(one.type()),
                    one.time(),
                    one.size(),
                    one.host()))
        .toList();
  }

  private static FileInfo.Type type(FileType type) {
    return switch (type) {
      case REGULAR -> FileInfo.Type.FILE;
      case DIRECTORY -> FileInfo.Type.DIRECTORY;
      case SYMLINK -> FileInfo.Type.SYMLINK;
      default -> FileInfo.Type.OTHER;
    };
  }

  private static Past.Request request(VolumePath path) {
    return new Past.Request(
        FileSystem.ROOT, path.parts().stream().map(Bytes::utf8).toList(), Viewer.ANY);
  }

  private static PastEntry existing(Optional<PastEntry> entry) throws ErrnoException {
    return entry.orElseThrow(() -> new ErrnoException(Errno.ENOENT));
  }

  private static void checkDirectory(PastEntry entry) throws ErrnoException {
    if (!entry.attributes().isDirectory()) {
      throw new ErrnoException(Errno.ENOTDIR);
    }
  }
}
