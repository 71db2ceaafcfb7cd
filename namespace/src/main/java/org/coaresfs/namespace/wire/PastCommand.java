package org.coaresfs.namespace.wire;

import java.time.Duration;
import java.util.Optional;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Place;
import org.coaresfs.namespace.past.Settings;
import org.coaresfs.namespace.past.SnapshotRecord;
import org.coaresfs.namespace.past.Usage;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;

/** A change that the first release does not know. It is logged only once all voters do. */
public sealed interface PastCommand {
  /** Answered with the {@link Settings}, like the next. */
  record RaiseLevel(int target, long configuration) implements PastCommand {}

  /** Changes the settings that are given. */
  record Configure(Optional<Duration> history, Optional<String> snapshots) implements PastCommand {}

  /** Notes what a round of collection has measured. */
  record Account(Usage usage) implements PastCommand {}

  /** Like {@link Command.ProposeView}, from a collector that marks snapshots and history. */
  record BeginEpoch(View next) implements PastCommand {}

  /** Answered with the view of the cut. */
  record Cut(String name) implements PastCommand {}

  /** Keeps a cut open. */
  record HoldCut(long revision) implements PastCommand {}

  /** Closes a cut with no snapshot. */
  record AbandonCut(long revision) implements PastCommand {}

  /** Closes a cut with its snapshot. */
  record AddSnapshot(SnapshotRecord snapshot, long base) implements PastCommand {}

  /** Deletes a snapshot. */
  record DeleteSnapshot(String name) implements PastCommand {}

  /** Names the host of the client that sends it. */
  record Introduce(String host) implements PastCommand {}

  /** Keeps a version of a file. */
  record Keep(InodeId inode, long digest, Bytes genesis) implements PastCommand {}

  /** A {@link Command.Remove} that says which process asked for it. */
  record RemoveFor(long process, Place place, boolean directory) implements PastCommand {}

  /** Dates history's newest entries, and has the old ones forgotten. */
  record Age() implements PastCommand {}

  /** Has history's entries below this number forgotten. */
  record ForgetBelow(long entry) implements PastCommand {}

  /** The level below which it is refused. */
  default int level() {
    return this instanceof RaiseLevel ? 0 : Settings.UNDO;
  }

  /** Whether a client's certificate is enough for it. */
  default boolean isForClients() {
    return this instanceof Introduce || this instanceof Keep || this instanceof RemoveFor;
  }

  /** See {@link Command#grows}. */
  default boolean grows() {
    return this instanceof Keep || this instanceof Cut;
  }
}
