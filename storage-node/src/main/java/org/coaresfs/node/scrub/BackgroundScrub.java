package org.coaresfs.node.scrub;

import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.coaresfs.coares.replica.RegisterStore;
import org.coaresfs.node.peer.ScrubStep;
import org.coaresfs.node.work.Chores;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;
import org.coaresfs.protocol.time.Waiter;

/**
 * Reads everything once a week, slowly, and keeps its place across restarts. One thread owns it.
 */
public final class BackgroundScrub implements Chores.Chore {
  private static final Duration BETWEEN_PASSES = Duration.ofDays(7);
  private static final Duration LONGEST_REST = Duration.ofHours(1);
  private static final long BYTES_PER_SECOND = 8L << 20;

  /** What the seek for a fragment counts for. */
  private static final long FRAGMENT_BYTES = 64 << 10;

  private static final Bytes NOTE = Bytes.utf8("scrub");

  /** Where a pass is; or, between passes, when the last one ended. */
  private record Place(long sinceMillis, Optional<FragmentId> last) {}

  private final Scrubber scrubber;
  private final RegisterStore notes;
  private final Clock clock;

  public BackgroundScrub(Scrubber scrubber, Clock clock) {
    this.scrubber = scrubber;
    this.notes = scrubber.stores().notes();
    this.clock = clock;
  }

  @Override
  public Duration takeTurn() throws IOException {
    Optional<Place> place = load();
    if (place.isEmpty()) {
      save(Optional.empty());
      return LONGEST_REST;
    }
    // The distance is absolute, so that a clock that was once far ahead cannot stop scrubbing.
    Duration rested = Duration.ofMillis(clock.millis() - place.get().sinceMillis()).abs();
    if (place.get().last().isEmpty() && rested.compareTo(BETWEEN_PASSES) < 0) {
      return LONGEST_REST;
    }
    ScrubStep step = scrubber.step(place.get().last());
    save(step.last());
    return Duration.ofMillis(
        1000 * (step.bytes() + step.fragments() * FRAGMENT_BYTES) / BYTES_PER_SECOND);
  }

  private Optional<Place> load() throws IOException {
    return notes
        .get(NOTE)
        .map(
            bytes ->
                Decoder.decode(bytes, in -> new Place(in.signed(), in.optional(FragmentId::read))));
  }

  private void save(Optional<FragmentId> last) throws IOException {
    Bytes place = new Encoder().signed(clock.millis()).optional(last, FragmentId::write).toBytes();
    notes.write(List.of(RegisterStore.Change.put(NOTE, place)));
    Waiter.BLOCKING.await(notes.sync());
  }
}
