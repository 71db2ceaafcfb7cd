package org.coaresfs.coares.register;

import java.util.Optional;
import org.coaresfs.coares.register.StrictRounds.Stored;
import org.coaresfs.protocol.Tag;
import org.coaresfs.protocol.View;
import org.jspecify.annotations.Nullable;

/** What one writer remembers of a strict register between operations. Guarded by this. */
final class Proposer {
  /**
   * A tag that a majority has granted in that view, and the highest value they held. Good for one
   * put.
   */
  record Claim(long revision, Tag tag, StrictValue over) {}

  private final long writer;
  private Stored cached = Stored.NOTHING;
  private long highestCounter;
  private boolean creator;
  private @Nullable Claim spare;

  Proposer(long writer, boolean creator) {
    this.writer = writer;
    this.creator = creator;
  }

  long writer() {
    return writer;
  }

  synchronized Stored cached() {
    return cached;
  }

  synchronized void remember(Stored stored) {
    cached = stored;
    // The put of that value may have claimed the counter after its own.
    highestCounter = Math.max(highestCounter, stored.tag().counter() + 1);
  }

  synchronized void outbidBy(Tag higher) {
    highestCounter = Math.max(highestCounter, higher.counter() + 1);
  }

  /** A tag that nobody has used. Its counter is above 0, which is the creator's. */
  synchronized Tag freshTag(View view) {
    return new Tag(view.newest().index(), ++highestCounter, writer);
  }

  synchronized void keep(Claim claim) {
    spare = claim;
  }

  /**
   * A claim with which a commit on this base needs no first round. The creator's is the lowest tag
   * of the configuration, which nobody else uses and which every claim outbids.
   */
  synchronized Optional<Claim> takeClaim(View view, Version base) {
    Claim claim =
        creator
            ? new Claim(
                view.revision(), new Tag(view.newest().index(), 0, writer), StrictValue.ABSENT)
            : spare;
    creator = false;
    spare = null;
    return Optional.ofNullable(claim)
        .filter(
            held ->
                held.revision() == view.revision()
                    && view.pending().isEmpty()
                    && held.over().version().equals(base));
  }
}
