package org.coaresfs.namespace.past;

import java.time.Instant;
import java.util.Optional;
import org.coaresfs.namespace.names.Times;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/**
 * The settings, and the past in figures. History's entries are numbered as they are made.
 *
 * @param entries how many history holds
 * @param oldest no entry has a lower number
 * @param next the number of the next entry
 * @param due entries below this number are being forgotten; done once {@code oldest} reaches it
 * @param agesAt when {@link History#age} next has something to do; empty if history is empty
 * @param cutOpen the revision of the cut whose snapshot is being stored, or 0
 * @param horizon history lacks what was displaced or removed before this time
 */
public record Overview(
    Settings settings,
    Optional<Usage> usage,
    long snapshots,
    long entries,
    long oldest,
    long next,
    long due,
    Optional<Instant> agesAt,
    long cutOpen,
    Instant horizon) {
  /** What a leader of the first release would say. */
  public static final Overview FIRST =
      new Overview(
          Settings.FIRST, Optional.empty(), 0, 0, 1, 1, 1, Optional.empty(), 0, Instant.EPOCH);

  public static Overview read(Decoder in) {
    return new Overview(
        Settings.read(in),
        in.optional(Usage::read),
        in.natural(),
        in.natural(),
        in.natural(),
        in.natural(),
        in.natural(),
        in.optional(Times::readInstant),
        in.natural(),
        Times.readInstant(in));
  }

  public void write(Encoder out) {
    settings.write(out);
    out.optional(usage, Usage::write)
        .varint(snapshots)
        .varint(entries)
        .varint(oldest)
        .varint(next)
        .varint(due)
        .optional(agesAt, Times::writeInstant)
        .varint(cutOpen);
    Times.writeInstant(horizon, out);
  }
}
