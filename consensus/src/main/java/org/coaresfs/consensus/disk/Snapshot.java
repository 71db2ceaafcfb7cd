package org.coaresfs.consensus.disk;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.ratis.server.storage.FileInfo;
import org.apache.ratis.statemachine.SnapshotInfo;
import org.apache.ratis.statemachine.impl.FileListSnapshotInfo;

/** One snapshot: a RocksDB checkpoint, and in one more file the digests of its files. */
public final class Snapshot {
  private static final String DIGESTS = "DIGESTS";
  private static final Pattern NAME = Pattern.compile("snapshot-(\\d{1,18})-(\\d{1,18})");
  private static final int MAX_NAME_BYTES = 255;

  private final Path directory;
  private final Position position;
  private final SortedMap<String, Digest> digests;

  private Snapshot(Path directory, Position position, SortedMap<String, Digest> digests) {
    this.directory = directory;
    this.position = position;
    this.digests = digests;
  }

  static String name(Position position) {
    return "snapshot-" + position.term() + "-" + position.index();
  }

  /** The snapshots in a directory, the oldest first. */
  static NavigableMap<Position, Path> in(Path parent) throws IOException {
    NavigableMap<Position, Path> found = new TreeMap<>();
    for (Path directory : Durable.list(parent)) {
      Matcher name = NAME.matcher(directory.getFileName().toString());
      if (name.matches()) {
        found.put(
            new Position(Long.parseLong(name.group(1)), Long.parseLong(name.group(2))), directory);
      }
    }
    return found;
  }

  /** Nothing if it has no digests, as one of release 0.1.0 has not, or if they are damaged. */
  static Optional<Snapshot> open(Path directory, Position position) throws IOException {
    Optional<Snapshot> snapshot =
        Durable.readRecord(
            directory.resolve(DIGESTS),
            in -> {
              Position at = Position.read(in);
              SortedMap<String, Digest> digests = new TreeMap<>();
              for (int left = in.count(Integer.MAX_VALUE); left > 0; left--) {
                digests.put(in.string(MAX_NAME_BYTES), new Digest(in.natural(), in.fixed32()));
              }
              return new Snapshot(directory, at, digests);
            });
    if (snapshot.isPresent() && !snapshot.get().position.equals(position)) {
      throw new DamageException(directory, "it holds " + name(snapshot.get().position));
    }
    return snapshot;
  }

  /**
   * Checks all of a snapshot, and gives it digests if it has none.
   *
   * @param known digests that were just taken, by file name
   */
  static Snapshot checked(Path directory, Position position, Map<String, Digest> known)
      throws IOException {
    Optional<Snapshot> sealed = open(directory, position);
    if (sealed.isEmpty()) {
      return seal(directory, position, known);
    }
    for (Map.Entry<String, Digest> file : sealed.get().digests.entrySet()) {
      if (!file.getValue().equals(known.get(file.getKey()))) {
        sealed.get().check(directory.resolve(file.getKey()));
      }
    }
    RocksStore.checkWhole(directory);
    return sealed.get();
  }

  /** Writes the digests of the files that are there, and reads only those that are not known. */
  static Snapshot seal(Path directory, Position position, Map<String, Digest> known)
      throws IOException {
    RocksStore.checkWhole(directory);
    SortedMap<String, Digest> digests = new TreeMap<>();
    for (Path file : Durable.list(directory)) {
      String name = file.getFileName().toString();
      // Ratis cannot send an empty file, and puts an MD5 beside each that it receives.
      if (Files.size(file) > 0 && !name.endsWith(".md5") && !name.startsWith(DIGESTS)) {
        Digest digest = known.get(name);
        digests.put(name, digest != null ? digest : Digest.of(file));
      }
    }
    Durable.replace(
        directory.resolve(DIGESTS),
        Durable.record(
            out -> {
              position.write(out);
              out.list(
                  digests.entrySet(),
                  (file, to) ->
                      to.string(file.getKey())
                          .varint(file.getValue().bytes())
                          .fixed32(file.getValue().checksum()));
            }));
    return new Snapshot(directory, position, digests);
  }

  public Position position() {
    return position;
  }

  /** As Ratis knows it. */
  public SnapshotInfo info() {
    return new FileListSnapshotInfo(
        files().stream().map(file -> new FileInfo(file, null)).toList(),
        position.term(),
        position.index());
  }

  Path directory() {
    return directory;
  }

  /** With the file of digests. */
  public List<Path> files() {
    return Stream.concat(digests.keySet().stream(), Stream.of(DIGESTS))
        .map(directory::resolve)
        .toList();
  }

  /** RocksDB never changes a table, so these hold in later snapshots of the same working copy. */
  Map<String, Digest> tables() {
    Map<String, Digest> tables = new HashMap<>(digests);
    tables.keySet().removeIf(name -> !Digest.isTable(Path.of(name)));
    return tables;
  }

  /** Reads one of its {@link #files}, and gives its length. */
  public long check(Path file) throws IOException {
    Digest expected = digests.get(file.getFileName().toString());
    boolean whole =
        expected == null
            ? open(directory, position).filter(read -> read.digests.equals(digests)).isPresent()
            : expected.equals(Digest.of(file));
    if (!whole) {
      throw new DamageException(file, "it does not match its digest");
    }
    return expected == null ? 0 : expected.bytes();
  }

  void sync() throws IOException {
    for (Path file : files()) {
      Durable.sync(file);
    }
    Durable.sync(directory);
  }

  Snapshot moveTo(Path parent) throws IOException {
    Path moved = parent.resolve(name(position));
    Files.move(directory, moved, StandardCopyOption.ATOMIC_MOVE);
    return new Snapshot(moved, position, digests);
  }
}
