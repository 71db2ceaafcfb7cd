package org.coaresfs.client;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.coaresfs.filesystem.Caller;
import org.coaresfs.filesystem.DirectoryHandle;
import org.coaresfs.filesystem.FileHandle;
import org.coaresfs.filesystem.FileSystem;
import org.coaresfs.filesystem.FileSystem.Admission;
import org.coaresfs.filesystem.OpenMode;
import org.coaresfs.filesystem.Rename;
import org.coaresfs.filesystem.Stat;
import org.coaresfs.filesystem.Volume;
import org.coaresfs.filesystem.update.Name;
import org.coaresfs.filesystem.update.Updater;
import org.coaresfs.fragmentation.content.ContentException;
import org.coaresfs.fragmentation.fs.ClientSettings;
import org.coaresfs.fragmentation.merge.BaseBytes;
import org.coaresfs.fragmentation.merge.Rebase.Rule;
import org.coaresfs.namespace.names.RenameMode;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.codec.Bytes;

/**
 * A connection to a volume. Thread-safe. Calls block, and what they change is on the disks of a
 * quorum when they return.
 *
 * <p>Paths start at the volume's root, and symbolic links are not followed. Refusals are the
 * exceptions of {@code java.nio.file}. New files belong to the user of this process; permissions
 * are not checked.
 */
public final class CoaresFs implements Closeable {
  private static final int NEW_DIRECTORY_MODE = Stat.DIRECTORY | 0755;
  private static final int LISTING_PAGE = 512;

  private final Volume volume;
  private final FileSystem files;
  private final Updater updater;
  private final Caller caller;
  private final FileWrites writes;

  private CoaresFs(Volume volume, Caller caller) {
    this.volume = volume;
    this.files = volume.fileSystem();
    this.updater = Updater.of(volume);
    this.caller = caller;
    this.writes = new FileWrites(updater, caller);
  }

  /** Connects through any of the volume's nodes, given as {@code HOST:PORT[,...]}. */
  public static CoaresFs connect(String nodes) throws IOException {
    List<Address> seeds = Stream.of(nodes.split(",", -1)).map(Address::parse).toList();
    return connect(seeds, ClientSettings.DEFAULT);
  }

  /** Connects with a chosen cache size, and time to wait for a quorum. */
  public static CoaresFs connect(List<Address> nodes, ClientSettings settings) throws IOException {
    Caller caller = ProcessOwner.read();
    return new CoaresFs(Volume.connect(nodes, settings), caller);
  }

  /** The same through whichever nodes a volume is reached, and different for every volume. */
  public String volumeId() {
    return volume.view().volume().toString();
  }

  /** The file's newest content: it has every update that finished before this call. */
  public Snapshot read(String path) throws IOException {
    return VolumePath.on(
        path,
        file -> {
          Stat found = file.stat(files);
          VolumePath.checkRegular(found);
          try (FileHandle open = files.open(caller, found.inode(), OpenMode.READ, Admission.ANY)) {
            return new Snapshot(updater, open.content().committed());
          }
        });
  }

  /**
   * Merges the changes from {@code base} to {@code content} into the file, in one commit. Only
   * blocks that the nodes lack are sent. A file that does not exist is created with the content.
   */
  public Update update(String path, Version base, byte[] content) throws IOException {
    return VolumePath.on(path, file -> writes.update(file, base, Staging.of(content)));
  }

  /** The same for a stream, which is read to its end in bounded memory, and not closed. */
  public Update update(String path, Version base, InputStream content) throws IOException {
    return VolumePath.on(path, file -> writes.update(file, base, Staging.of(content)));
  }

  /**
   * The same, but faster for a large file: only the stretch from the first difference to the last
   * is cut and hashed.
   *
   * @param baseBytes the unchanged bytes of {@code base}
   */
  public Update update(String path, Version base, byte[] baseBytes, byte[] content)
      throws IOException {
    base.checkSize(baseBytes.length);
    if (baseBytes == content) {
      throw new IllegalArgumentException("base and content are one array; edit a copy");
    }
    Optional<BaseBytes> copy =
        Optional.of((position, into) -> into.put(baseBytes, (int) position, into.remaining()));
    try {
      Staging changes = Staging.ofChanges(base, baseBytes, content);
      return VolumePath.on(path, file -> writes.update(file, base, changes, Rule.REGIONS, copy));
    } catch (ContentException e) {
      if (e.reason() != ContentException.Reason.MISSING_BLOCK) {
        throw e;
      }
      return VolumePath.on(
          path, file -> writes.update(file, base, Staging.of(content), Rule.REGIONS, copy));
    }
  }

  /**
   * An update by the rules of a mount: a binary file conflicts as a whole if any region does, or if
   * its format holds offsets or checksums.
   *
   * @param baseCopy a local file with exactly the bytes of {@code base}, with which lines still
   *     merge after the base has been collected
   */
  public Update save(String path, Version base, Optional<FileChannel> baseCopy, InputStream content)
      throws IOException {
    if (baseCopy.isPresent()) {
      base.checkSize(baseCopy.get().size());
    }
    Optional<BaseBytes> copy =
        baseCopy.map(
            local ->
                (position, into) ->
                    into.put(Snapshot.readFully(local, position, into.remaining())));
    return VolumePath.on(
        path, file -> writes.update(file, base, Staging.of(content), Rule.INTACT, copy));
  }

  /**
   * An update that replaces {@code removed} bytes of the base at {@code offset}. It needs no copy
   * of the content, and reads only the blocks around the change, so those must not have been
   * collected.
   */
  public Update splice(String path, Version base, long offset, long removed, byte[] inserted)
      throws IOException {
    Objects.checkFromIndexSize(offset, removed, base.size());
    Staging change = new Splice(updater.contents(), base, offset, removed, Bytes.wrap(inserted));
    return VolumePath.on(path, file -> writes.update(file, base, change));
  }

  /** Creates the file or replaces its content, in one commit and without merging. */
  public Version write(String path, byte[] content) throws IOException {
    return VolumePath.on(path, file -> writes.write(file, Staging.of(content)));
  }

  /** The same for a stream, which is read to its end in bounded memory, and not closed. */
  public Version write(String path, InputStream content) throws IOException {
    return VolumePath.on(path, file -> writes.write(file, Staging.of(content)));
  }

  /** Like {@code write}, but first keeps what the file held as a conflict copy. */
  public Replaced replace(String path, InputStream content) throws IOException {
    return VolumePath.on(path, file -> writes.replace(file, Staging.of(content)));
  }

  /**
   * Keeps the whole content of an update beside its file, as NAME.conflict-HOST-TIME.EXT. Call it
   * soon after the update, before the content's blocks are collected.
   *
   * @return the copy's path
   */
  public String keepConflictCopy(String path, Update update) throws IOException {
    return VolumePath.on(path, file -> writes.keepCopy(file, update.nextBase()));
  }

  public FileInfo stat(String path) throws IOException {
    return VolumePath.on(path, found -> FileInfo.of(found.last(), found.stat(files)));
  }

  /** The directory's entries, without "." and "..", in no particular order. */
  public List<FileInfo> list(String path) throws IOException {
    return VolumePath.on(path, directory -> entries(directory.stat(files).inode()));
  }

  /** Makes a directory in an existing one. */
  public void mkdir(String path) throws IOException {
    VolumePath.on(
        path,
        directory -> {
          Name name = directory.name(files);
          return files.make(caller, name.parent(), name.bytes(), NEW_DIRECTORY_MODE, 0);
        });
  }

  /** Moves a name as rename(2) does: at once, and in place of whatever has the new one. */
  public void rename(String from, String to) throws IOException {
    Name source =
        VolumePath.on(
            from,
            path -> {
              path.stat(files);
              return path.name(files);
            });
    VolumePath.on(
        to,
        path -> {
          Name target = path.name(files);
          return files.rename(
              caller,
              new Rename(
                  source.parent(),
                  source.bytes(),
                  target.parent(),
                  target.bytes(),
                  RenameMode.REPLACE,
                  OptionalLong.empty()));
        });
  }

  /** Removes a file, a link or an empty directory. */
  public void delete(String path) throws IOException {
    VolumePath.on(
        path,
        gone -> {
          Name name = gone.name(files);
          if (files.lookup(name.parent(), name.bytes()).isDirectory()) {
            files.rmdir(caller, name.parent(), name.bytes());
          } else {
            files.unlink(caller, name.parent(), name.bytes());
          }
          return name;
        });
  }

  /** The volume's snapshots, and what saves and removals have displaced. */
  public Earlier earlier() {
    return new Earlier(volume.past(), updater);
  }

  @Override
  public void close() throws IOException {
    volume.close();
  }

  private List<FileInfo> entries(long directory) throws IOException {
    var all = new ArrayList<FileInfo>();
    try (DirectoryHandle listing = files.openDirectory(directory, Admission.ANY)) {
      List<DirectoryHandle.Entry> page = listing.read(0, LISTING_PAGE);
      while (!page.isEmpty()) {
        page.forEach(entry -> all.add(FileInfo.of(entry.name().toUtf8(), entry.stat())));
        page = listing.read(page.get(page.size() - 1).nextOffset(), LISTING_PAGE);
      }
    }
    all.removeIf(entry -> entry.name().equals(".") || entry.name().equals(".."));
    return all;
  }
}
