package org.coaresfs.filesystem.saves;

import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.coaresfs.filesystem.saves.Basis.Source;
import org.coaresfs.filesystem.update.Name;

/**
 * Who on this mount has read or saved which version under each name, by content id. Its monitor
 * guards it, and is never held while the process table is read. Only {@link #read}, {@link #of} and
 * {@link #sweep} read that table, so the others may be called during a flush.
 */
final class Bases {
  static final Duration RECENT = Duration.ofMinutes(10);
  static final int MAX_ENTRIES = 100_000;

  private static final int MAX_HOLDERS = 10_000;

  /** Whoever has read more names than this is searching, not editing. */
  private static final int MAX_EDITED_NAMES = 4096;

  private static final String MOUNT = "the mount";
  private static final long NO_CONTENT = 0;

  /** A change on this mount, in a session, after which the name had this content. */
  private record Change(long session, long contentId) {}

  /** All reads of a name, and the last change since, which may have used them up. */
  private record Seen(Trail trail, Optional<Change> change) {
    static Seen of(Trail trail) {
      return new Seen(trail, Optional.empty());
    }

    long lastContentId() {
      return change.map(Change::contentId).orElse(trail.newest().contentId());
    }
  }

  private final ProcessTable table;
  private final Clock clock;

  /** Only for names that the process has read. */
  private final Ledger<Program, Trail> processes = new Ledger<>(MAX_ENTRIES, MAX_HOLDERS);

  private final Ledger<Long, SessionTrail> sessions = new Ledger<>(MAX_ENTRIES, MAX_HOLDERS);

  /** The reads of each name, by any process. */
  private final Ledger<String, Seen> anybody = new Ledger<>(MAX_ENTRIES, 1);

  Bases(ProcessTable table, Clock clock) {
    this.table = table;
    this.clock = clock;
  }

  /** A read is {@code certain} if its reader cannot be holding an older version. */
  void read(Program reader, Name name, long contentId, boolean certain) {
    dropIfOver(reader, name);
    dropIfUsedUp(name);
    synchronized (this) {
      SessionTrail shared =
          sessions
              .get(reader.session(), name)
              .map(former -> former.read(reader, contentId, clock.instant()))
              .orElseGet(() -> SessionTrail.ofRead(reader, contentId, clock.instant()));
      sessions.put(reader.session(), name, shared);
      if (reader.isSeen()) {
        // rsync opens the file that it replaces, but saves what its session read before.
        Trail own =
            processes
                .get(reader.identity(), name)
                .map(trail -> trail.read(contentId))
                .orElseGet(shared.trail()::forNewcomer);
        processes.put(reader.identity(), name, certain ? Trail.ofRead(contentId) : own);
      }
      Trail all = anybody.get(MOUNT, name).map(Seen::trail).orElse(Trail.ofRead(contentId));
      anybody.put(MOUNT, name, Seen.of(all.read(contentId)));
    }
  }

  /** The basis for a save by this program, if it has read the name itself. */
  synchronized Optional<Basis> ownedBy(Program saver, Name name) {
    return processes.get(saver.identity(), name).map(trail -> new Basis(Source.OWN_READ, trail));
  }

  /** The basis for a save by this program. With none, the save is an ordinary write. */
  Optional<Basis> of(Program saver, Name name) {
    dropIfOver(saver, name);
    dropIfUsedUp(name);
    synchronized (this) {
      return ownedBy(saver, name)
          .or(() -> sessions.get(saver.session(), name).flatMap(shared -> lend(shared, saver)))
          .or(
              () ->
                  anybody
                      .get(MOUNT, name)
                      .map(all -> new Basis(Source.UNRELATED, all.trail().forNewcomer())));
    }
  }

  /** The program has saved this as the whole content, before any merge. */
  synchronized void saved(Program saver, Name name, long contentId, Optional<Basis> basis) {
    boolean own = basis.filter(used -> used.source() == Source.OWN_READ).isPresent();
    if (own || processes.get(saver.identity(), name).isPresent()) {
      processes.put(saver.identity(), name, Trail.ofSave(contentId));
    }
    Optional<SessionTrail> shared = sessions.get(saver.session(), name);
    // A save from a base of its own says nothing of what the others in the session hold.
    Optional<Trail.Step> earlier =
        shared
            .filter(former -> own && former.reads().filter(r -> r.byOthersToo()).isPresent())
            .flatMap(former -> former.trail().earlier());
    Trail next = new Trail(new Trail.Step(contentId, Trail.Way.SAVED), earlier);
    sessions.put(
        saver.session(),
        name,
        shared
            .map(former -> former.saved(saver, next))
            .orElseGet(() -> SessionTrail.ofSave(saver, contentId)));
    if (basis.filter(used -> used.source() == Source.UNRELATED).isPresent()) {
      // The reader may save this way again, as an editor does through sudo.
      anybody.put(MOUNT, name, Seen.of(Trail.ofSave(contentId)));
    } else {
      noteChange(saver, name, contentId);
    }
  }

  /** The program has overwritten, appended or cut off a part. That makes no base, but moves one. */
  synchronized void changed(Program writer, Name name, long before, long after) {
    processes
        .get(writer.identity(), name)
        .ifPresent(trail -> processes.put(writer.identity(), name, trail.changed(before, after)));
    sessions
        .get(writer.session(), name)
        .ifPresent(shared -> sessions.put(writer.session(), name, shared.changed(before, after)));
    noteChange(writer, name, after);
  }

  /** Other processes keep their bases, since they will save under the name that they read. */
  synchronized void move(Program mover, Name from, Name to) {
    processes.move(mover.identity(), from, to);
    sessions.move(mover.session(), from, to);
    Optional<Seen> moved = anybody.get(MOUNT, from);
    if (anybody.get(MOUNT, to).isPresent()) {
      noteChange(mover, to, moved.map(Seen::lastContentId).orElse(NO_CONTENT));
    } else {
      moved.ifPresent(seen -> anybody.put(MOUNT, to, seen));
    }
    noteChange(mover, from, NO_CONTENT);
  }

  synchronized void forget(Program remover, Name name) {
    processes.remove(remover.identity(), name);
    sessions.remove(remover.session(), name);
    noteChange(remover, name, NO_CONTENT);
  }

  /**
   * Forgets the processes that have ended.
   *
   * @return the versions that somebody may be editing, first those of whoever has fewest
   */
  List<Long> sweep() {
    List<Program> known;
    synchronized (this) {
      known = processes.holders();
    }
    List<Program> ended = known.stream().filter(program -> !table.isRunning(program)).toList();
    synchronized (this) {
      ended.forEach(processes::drop);
      Stream<List<Trail>> shared =
          sessions.ofSmallHolders(MAX_EDITED_NAMES).values().stream()
              .map(all -> all.stream().filter(this::isRecent).map(SessionTrail::trail).toList());
      return Stream.concat(processes.ofSmallHolders(MAX_EDITED_NAMES).values().stream(), shared)
          .sorted(Comparator.comparingInt(List::size))
          .flatMap(List::stream)
          .flatMap(trail -> Stream.concat(Stream.of(trail.newest()), trail.earlier().stream()))
          .map(Trail.Step::contentId)
          .distinct()
          .limit(MAX_EDITED_NAMES)
          .toList();
    }
  }

  private void noteChange(Program writer, Name name, long contentId) {
    Optional<Change> change = Optional.of(new Change(writer.session(), contentId));
    anybody
        .get(MOUNT, name)
        .ifPresent(all -> anybody.put(MOUNT, name, new Seen(all.trail(), change)));
  }

  /**
   * A change uses up the reads before it, unless one of them may still be saved from, as through
   * sudo: that of a process which runs, or a recent one in another session.
   */
  private void dropIfUsedUp(Name name) {
    Seen seen;
    Map<Program, Trail> readers;
    List<Trail> held = new ArrayList<>();
    synchronized (this) {
      seen = anybody.get(MOUNT, name).orElse(null);
      if (seen == null || seen.change().isEmpty()) {
        return;
      }
      readers = processes.ofName(name);
      Map<Long, SessionTrail> others = sessions.ofName(name);
      others.remove(seen.change().orElseThrow().session());
      others.values().stream().filter(this::isRecent).map(SessionTrail::trail).forEach(held::add);
    }
    readers.keySet().removeIf(reader -> !table.isRunning(reader));
    held.addAll(readers.values());
    long changed = seen.lastContentId();
    Optional<Trail> outdated =
        held.stream().filter(trail -> trail.newest().contentId() != changed).findAny();
    synchronized (this) {
      if (!anybody.get(MOUNT, name).equals(Optional.of(seen))) {
        return;
      }
      if (held.isEmpty()) {
        anybody.remove(MOUNT, name);
      } else {
        anybody.put(MOUNT, name, Seen.of(outdated.orElse(Trail.ofSave(changed))));
      }
    }
  }

  private Optional<Basis> lend(SessionTrail shared, Program saver) {
    boolean savedItself = saver.isSeen() && shared.saver().equals(Optional.of(saver));
    if (savedItself || isRecent(shared)) {
      return Optional.of(new Basis(Source.INFERRED, shared.trail()));
    }
    return shared.reads().map(old -> new Basis(Source.UNRELATED, shared.trail()));
  }

  private boolean isRecent(SessionTrail shared) {
    return shared
        .reads()
        .filter(read -> read.time().plus(RECENT).isAfter(clock.instant()))
        .isPresent();
  }

  /** A save by a process that has ended is nobody's base, nor is a read in a former session. */
  private void dropIfOver(Program asking, Name name) {
    SessionTrail shared;
    synchronized (this) {
      shared = sessions.get(asking.session(), name).orElse(null);
    }
    if (shared == null) {
      return;
    }
    Optional<Program> owner = shared.owner().filter(Program::isSeen);
    if (owner.filter(by -> !by.equals(asking) && !table.isRunning(by)).isPresent()
        || (!shared.member().equals(asking) && table.hasLostItsSession(shared.member()))) {
      synchronized (this) {
        if (sessions.get(asking.session(), name).equals(Optional.of(shared))) {
          sessions.remove(asking.session(), name);
        }
      }
    }
  }
}
