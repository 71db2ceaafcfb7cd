package org.coaresfs.filesystem.past;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.regex.Pattern;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.past.Tenure;
import org.coaresfs.protocol.codec.Bytes;

/**
 * A name that was removed.
 *
 * @param brief whether it was removed within a minute of being given
 * @param scratch whether it looks like a program's own file. Put back alone, a journal would roll
 *     its database back.
 */
record Gone(Tenure.End end, InodeId inode, boolean directory, boolean brief, boolean scratch) {
  private static final Duration BRIEF = Duration.ofMinutes(1);
  private static final Pattern SCRATCH = Pattern.compile(".+-(journal|wal|shm)|\\..+\\.sw[opx]x?");
  private static final Pattern SCRATCH_IF_BRIEF = Pattern.compile(".+(\\.lock|~)|tmp_.+|4913");

  /** A process on some host. */
  record Remover(String host, long process) {}

  static Optional<Gone> of(Tenure tenure) {
    return tenure
        .end()
        .filter(end -> end.cause() == Tenure.Cause.REMOVED)
        .filter(end -> !tenure.name().startsWith(Bytes.utf8(Past.UNFINISHED)))
        .map(end -> of(tenure, end));
  }

  Remover remover() {
    return new Remover(end.origin().host(), end.process());
  }

  Instant time() {
    return end.origin().time();
  }

  private static Gone of(Tenure tenure, Tenure.End end) {
    boolean directory = tenure.attributes().isDirectory();
    boolean brief =
        Duration.between(tenure.since().time(), end.origin().time()).compareTo(BRIEF) < 0;
    String name = tenure.name().toUtf8();
    boolean scratch =
        SCRATCH.matcher(name).matches() || (brief && SCRATCH_IF_BRIEF.matcher(name).matches());
    return new Gone(end, tenure.attributes().id(), directory, brief, scratch && !directory);
  }
}
