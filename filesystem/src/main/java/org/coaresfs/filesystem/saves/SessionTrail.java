package org.coaresfs.filesystem.saves;

import java.time.Instant;
import java.util.Optional;

/**
 * What the processes of one session have done with a name.
 *
 * @param saver the process that saved the newest version as a whole
 */
record SessionTrail(Trail trail, Optional<Reads> reads, Optional<Program> saver) {
  /** The last read, and whether other processes had read before it. */
  record Reads(Program last, Instant time, boolean byOthersToo) {}

  static SessionTrail ofRead(Program reader, long contentId, Instant now) {
    return new SessionTrail(
        Trail.ofRead(contentId), Optional.of(new Reads(reader, now, false)), Optional.empty());
  }

  static SessionTrail ofSave(Program saver, long contentId) {
    return new SessionTrail(Trail.ofSave(contentId), Optional.empty(), Optional.of(saver));
  }

  SessionTrail read(Program reader, long contentId, Instant now) {
    boolean shared =
        reads.filter(former -> former.byOthersToo || !former.last.equals(reader)).isPresent();
    return new SessionTrail(
        trail.read(contentId),
        Optional.of(new Reads(reader, now, shared)),
        contentId == trail.newest().contentId() ? saver : Optional.empty());
  }

  /** The session's read lives on in what is saved from it, so it never conflicts with itself. */
  SessionTrail saved(Program by, Trail next) {
    return new SessionTrail(next, reads, Optional.of(by));
  }

  SessionTrail changed(long before, long after) {
    return new SessionTrail(trail.changed(before, after), reads, saver);
  }

  /** The process with which all of this ends: one that saved, where no other has read. */
  Optional<Program> owner() {
    return saver.filter(
        by -> reads.map(read -> !read.byOthersToo && read.last.equals(by)).orElse(true));
  }

  /** Any process that has been in the session. */
  Program member() {
    return reads.map(Reads::last).or(() -> saver).orElseThrow();
  }
}
