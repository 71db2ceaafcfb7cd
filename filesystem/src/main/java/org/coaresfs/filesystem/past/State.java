package org.coaresfs.filesystem.past;

import java.io.IOException;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.coaresfs.fragmentation.content.FileVersion;
import org.coaresfs.namespace.names.Attributes;
import org.coaresfs.namespace.past.KeptVersion;
import org.coaresfs.namespace.past.Tenure;

/**
 * A regular file at one moment.
 *
 * @param kept the version that holds it, unless the file has not been saved since
 * @param before the version that the save before displaced
 */
record State(
    Span span, FileVersion content, Optional<KeptVersion> kept, Optional<KeptVersion> before) {
  /** The file when its span ended, or now. */
  static State last(Records records, Span span) throws IOException {
    return before(records, span, version -> version.entry() > span.lastEntry());
  }

  static State at(Records records, Span span, Instant time) throws IOException {
    return before(
        records,
        span,
        version -> version.entry() > span.lastEntry() || version.displaced().time().isAfter(time));
  }

  /** The content is read first: a save that displaces it has kept it by then. */
  private static State before(Records records, Span span, Predicate<KeptVersion> isLater)
      throws IOException {
    FileVersion last = records.lastContent(span.inode());
    Map<Boolean, KeptVersion> nearest = new HashMap<>();
    records.versions(
        span.inode(),
        version -> {
          nearest.put(isLater.test(version), version);
          return !nearest.containsKey(false);
        });
    Optional<KeptVersion> kept = Optional.ofNullable(nearest.get(true));
    FileVersion content =
        kept.isPresent() ? records.contents().version(kept.get().genesis()) : last;
    return new State(span, content, kept, Optional.ofNullable(nearest.get(false)));
  }

  /** When the bytes, or their times, were last set. */
  Instant saved() {
    return content.times().changed().orElse(span.tenure().since().time());
  }

  /** The attributes that were noted closest to this moment. */
  Attributes attributes() {
    return kept.filter(version -> version.entry() < span.lastEntry())
        .map(KeptVersion::attributes)
        .orElse(span.attributes());
  }

  /**
   * What was written after the file had moved on may have been meant for fewer eyes. So may what
   * its maker wrote after removing it; another host's clock could only seem to say that.
   */
  boolean isReadable(Sight sight) throws IOException {
    if (kept.isPresent() && kept.get().entry() < span.lastEntry()) {
      return sight.reads(kept.get());
    }
    boolean changedSince =
        span.end()
            .map(Tenure.End::origin)
            .filter(end -> span.livesOn() || end.host().equals(span.tenure().since().host()))
            .filter(end -> saved().isAfter(end.time()))
            .isPresent();
    return changedSince ? sight.owns(span.attributes()) : sight.reads(span.attributes());
  }
}
