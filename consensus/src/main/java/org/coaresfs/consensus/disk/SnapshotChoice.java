package org.coaresfs.consensus.disk;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The latest snapshot that a voter can start from, wherever a crash has left it.
 *
 * @param promised the latest that Ratis had put in place, and may have told a leader of
 * @param flaws in words, what is wrong with the later ones
 */
record SnapshotChoice(Optional<Snapshot> chosen, Position promised, List<String> flaws) {
  /** Ratis receives in tmp/, moves sm/ aside as sm.tmp*, and then moves the new one in. */
  static SnapshotChoice among(VoterFiles files) throws IOException {
    List<Map.Entry<Position, Path>> candidates = new ArrayList<>();
    for (Path parent : Durable.list(files.home())) {
      if (parent.equals(files.snapshots()) || isAside(parent)) {
        candidates.addAll(Snapshot.in(parent).entrySet());
      }
    }
    Position promised =
        candidates.stream().map(Map.Entry::getKey).reduce(Position.START, Position::max);
    for (Path request : Durable.list(files.arrivals())) {
      candidates.addAll(Snapshot.in(request).entrySet());
    }
    candidates.sort(Map.Entry.comparingByKey(Comparator.reverseOrder()));
    List<String> flaws = new ArrayList<>();
    for (Map.Entry<Position, Path> candidate : candidates) {
      Path directory = candidate.getValue();
      boolean arriving = directory.startsWith(files.arrivals());
      try {
        // Only its digests can tell that all of an arrival has come.
        if (!arriving || Snapshot.open(directory, candidate.getKey()).isPresent()) {
          Snapshot sound = Snapshot.checked(directory, candidate.getKey(), Map.of());
          return new SnapshotChoice(Optional.of(sound), promised, flaws);
        }
      } catch (DamageException e) {
        flaws.add(String.valueOf(e.getMessage()));
      }
    }
    return new SnapshotChoice(Optional.empty(), promised, flaws);
  }

  static boolean isAside(Path directory) {
    return directory.getFileName().toString().startsWith("sm.tmp");
  }

  /**
   * The latest snapshot after all, if only the insides of its tables are damaged. RocksDB checks
   * each block that it reads, so the other rows can be trusted.
   */
  Optional<SnapshotChoice> despiteRot(VoterFiles files) throws IOException {
    Path directory = files.snapshots().resolve(Snapshot.name(promised));
    try {
      Optional<Snapshot> sealed = Snapshot.open(directory, promised);
      Snapshot snapshot =
          Snapshot.checked(
              directory,
              promised,
              sealed.isPresent() ? sealed.get().tables() : digestsAsTheyAre(directory));
      return Optional.of(new SnapshotChoice(Optional.of(snapshot), promised, flaws));
    } catch (DamageException e) {
      flaws.add(String.valueOf(e.getMessage()));
      return Optional.empty();
    }
  }

  private static Map<String, Digest> digestsAsTheyAre(Path directory) throws IOException {
    Map<String, Digest> digests = new HashMap<>();
    for (Path file : Durable.list(directory)) {
      digests.put(file.getFileName().toString(), Digest.ofBytes(file));
    }
    return digests;
  }

  Position position() {
    return chosen.map(Snapshot::position).orElse(Position.START);
  }
}
