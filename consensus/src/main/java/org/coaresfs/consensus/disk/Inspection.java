package org.coaresfs.consensus.disk;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.apache.ratis.util.FileUtils;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads all of a voter's files before Ratis opens them, and leaves Ratis only a sound snapshot and
 * the unbroken log that follows it. If that is less than the voter may have acknowledged, a {@link
 * Loss} is recorded first. A crash in the middle leads to the same result, or a more careful one.
 */
public final class Inspection {
  private static final Logger LOG = LoggerFactory.getLogger(Inspection.class);

  /**
   * What is known apart from the files.
   *
   * @param ranBefore whether Raft has run here, so that having no files is a loss
   * @param alone whether this node is the only one that should vote
   * @param founder whether the voters are known without any file, as the first ones are
   */
  public record Background(
      String self, boolean ranBefore, Witness witness, boolean alone, boolean founder) {}

  /**
   * What the voter starts with.
   *
   * @param promises without a term, the other voters must first be asked for theirs
   * @param rotten whether it starts from a damaged snapshot, having no other and nobody to ask
   */
  public record Outcome(Promises promises, Position last, Optional<Loss> loss, boolean rotten) {}

  private final VoterFiles files;
  private final Background background;
  private final Promises promises;
  private final LogFiles log;
  private final Optional<Long> mark;
  private final Optional<Loss> earlier;
  private SnapshotChoice snapshot;

  private Inspection(VoterFiles files, Background background) throws IOException {
    this.files = files;
    this.background = background;
    promises = new Promises(files);
    log = new LogFiles(files);
    mark = Mark.read(files);
    earlier = Loss.read(files);
    snapshot = SnapshotChoice.among(files);
  }

  /**
   * Inspects the files, and puts them in order.
   *
   * @throws DamageException if entries are lost and no other voter has them; nothing is removed
   */
  public static Outcome of(VoterFiles files, Background background) throws IOException {
    return new Inspection(files, background).run();
  }

  private Outcome run() throws IOException {
    promises.reconcile(promised().seen());
    if (isOldCopy() || promises.term().orElse(0) < background.witness().term()) {
      promises.doubtVote();
    }
    Optional<Loss> loss = loss();
    boolean rotten = loss.isPresent() && earlier.isEmpty() && isOnlyVoter();
    if (rotten) {
      if (!snapshot.flaws().isEmpty()) {
        snapshot = snapshot.despiteRot(files).orElse(snapshot);
      }
      loss = loss();
      if (loss.isPresent()) {
        throw new DamageException(
            files.root(),
            flaw()
                + ", and this is the volume's only voter; see that its disk is mounted,"
                + " or restore the data directory from a backup");
      }
    }
    if (isFirstStart()) {
      promises.assume(0, "");
    }
    Files.createDirectories(files.segments());
    Files.createDirectories(files.snapshots());
    Durable.syncUpTo(Objects.requireNonNull(files.root().getParent()), files.home());
    if (loss.isPresent()) {
      LOG.warn("Rebuilding this node's Raft state from the other voters: {}", flaw());
      loss.get().write(files);
    } else if (!snapshot.flaws().isEmpty()) {
      LOG.warn("{}: {}", rotten ? "Some names cannot be read" : "Nothing is lost, but", flaw());
    }
    if (!knowsVoters()) {
      snapshot = new SnapshotChoice(Optional.empty(), snapshot.promised(), snapshot.flaws());
    }
    Position last = last();
    putSnapshotInPlace(loss.isPresent());
    keepOnly(log.from(snapshot.position()), loss.isPresent());
    if (mark.isEmpty() || mark.get() > last.index()) {
      Mark.reset(files, snapshot.position().index());
    }
    return new Outcome(promises, last, loss, rotten);
  }

  /** The last entry that Ratis will have. */
  private Position last() {
    return log.from(snapshot.position()).stream()
        .map(Segment::last)
        .reduce(snapshot.position(), Position::max);
  }

  /** The last entry that this voter may have acknowledged. */
  private Loss promised() {
    Loss all = traced();
    boolean vanished =
        mark.isPresent() ? isGone(mark.get()) : all.seen().equals(Position.START) && hasLived();
    return vanished || isGone(background.witness().applied())
        ? new Loss(all.seen(), Loss.Extent.UNKNOWN)
        : all;
  }

  private Loss traced() {
    Loss traced =
        log.promised(mark.orElse(-1L), snapshot.position().index())
            .and(new Loss(snapshot.promised(), Loss.Extent.KNOWN));
    return earlier.map(traced::and).orElse(traced);
  }

  private boolean isGone(long index) {
    return index > Math.max(traced().seen().index(), last().index());
  }

  /** The files have lost an entry, and do not even know that they had it. */
  private boolean isOldCopy() {
    long applied = background.witness().applied();
    return earlier.isEmpty() && isGone(applied) && mark.filter(own -> !isGone(own)).isPresent();
  }

  /** Release 0.1.0 kept no mark, and a node of it may have been enlisted and never sent a thing. */
  private boolean hasLived() {
    return promises.voters().isPresent() || (background.ranBefore() && promises.term().isEmpty());
  }

  private Optional<Loss> loss() {
    Loss promised = promised();
    boolean whole =
        earlier.isEmpty()
            && promised.extent() == Loss.Extent.KNOWN
            && last().compareTo(promised.seen()) >= 0
            && knowsVoters();
    return whole ? Optional.empty() : Optional.of(promised);
  }

  /** Only a leader's snapshot brings the voters to a log that no longer has them. */
  private boolean knowsVoters() {
    return snapshot.chosen().isEmpty()
        || background.founder()
        || promises.voters().isPresent()
        || log.from(snapshot.position()).stream().anyMatch(s -> s.voters().isPresent());
  }

  private boolean isFirstStart() {
    return !background.ranBefore()
        && promises.term().isEmpty()
        && earlier.isEmpty()
        && promised().equals(new Loss(Position.START, Loss.Extent.KNOWN));
  }

  private boolean isOnlyVoter() {
    return background.alone()
        && promises.voters().stream()
            .flatMap(entry -> entry.getConfigurationEntry().getPeersList().stream())
            .allMatch(peer -> peer.getId().toStringUtf8().equals(background.self()));
  }

  private String flaw() {
    return snapshot.flaws().stream()
        .findFirst()
        .or(log::flaw)
        .orElse(
            earlier.isPresent()
                ? "it had not ended yet"
                : "its Raft state is missing in part or whole, or is an old copy");
  }

  private void putSnapshotInPlace(boolean lost) throws IOException {
    Optional<Snapshot> chosen = snapshot.chosen();
    for (Map.Entry<Position, Path> other : Snapshot.in(files.snapshots()).entrySet()) {
      if (chosen.isEmpty()
          || (other.getKey().compareTo(chosen.get().position()) >= 0
              && !other.getValue().equals(chosen.get().directory()))) {
        discard(other.getValue(), lost);
      }
    }
    if (chosen.isPresent()) {
      chosen.get().sync();
      chosen.get().moveTo(files.snapshots());
    }
    Durable.syncUpTo(files.home(), files.snapshots());
    for (Path leftover : Durable.list(files.home())) {
      if (leftover.equals(files.arrivals()) || SnapshotChoice.isAside(leftover)) {
        FileUtils.deleteFully(leftover);
      }
    }
  }

  private void keepOnly(List<Segment> run, boolean lost) throws IOException {
    for (Segment segment : log.all()) {
      if (!run.contains(segment)) {
        discard(segment.file(), lost);
      }
    }
    for (Segment segment : run) {
      if (segment.ending() != Segment.Ending.NOTHING) {
        LOG.warn("Cutting {} at byte {}", segment.file(), segment.soundBytes());
        if (lost && !Files.exists(placeAside(segment.file()))) {
          Files.copy(segment.file(), placeAside(segment.file()));
        }
      }
      segment.trim(segment.equals(run.get(run.size() - 1)));
    }
    files.syncSegmentNames();
  }

  /** What is damaged may be all that is left of something, so it stays until the rest is back. */
  private void discard(Path path, boolean lost) throws IOException {
    if (lost && !Files.exists(placeAside(path))) {
      Files.move(path, placeAside(path));
    } else {
      FileUtils.deleteFully(path);
    }
  }

  private Path placeAside(Path path) throws IOException {
    return Files.createDirectories(files.setAside()).resolve(path.getFileName());
  }
}
