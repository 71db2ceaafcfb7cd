package org.coaresfs.fragmentation.index;

import java.time.Duration;
import java.time.Instant;
import java.util.List;

/**
 * What a content id says besides being unique. Its top 24 bits are a lineage and the next 8 tell
 * how that began. Writes in place keep both. That tells a writer who has emptied a file, and not
 * yet committed, what others have done meanwhile.
 *
 * <p>The emptying is first announced, by a version with the old bytes and a lineage of its own.
 * Whoever commits next carries it out, or overrules it if its writer has been silent for too long.
 */
public final class ContentIds {
  /** What has become of an announced emptying in a later version. */
  public enum Fate {
    /** Nobody has carried it out. */
    PENDING,
    /** Another writer has saved a whole content since. */
    RIVALLED,
    /** The file has been emptied since, and written in place. */
    DONE,
    /** Another writer has gone on from the old bytes. */
    OVERRULED
  }

  /** Longer than a live writer leaves an emptying uncommitted. Either verdict loses nothing. */
  private static final Duration ANNOUNCEMENT_LIFE = Duration.ofSeconds(8);

  private static final long LINEAGE = 0xFFFF_FF00_0000_0000L;
  private static final long KIND = 0x0000_00FF_0000_0000L;
  private static final long REST = 0x0000_0000_FFFF_FFFFL;
  private static final long ANNOUNCES = 255L << 32;
  private static final long SAVED = 254L << 32;
  private static final long EMPTIED = 253L << 32;

  private ContentIds() {}

  /** For a content that owes nothing to the one before. */
  public static long ofWhole(long random) {
    return (random & ~KIND) | SAVED;
  }

  /** For a file that was emptied and then written in part, as by one of several writers. */
  public static long ofEmptied(long random) {
    return (random & ~KIND) | EMPTIED;
  }

  /** For writes in place. They overrule an announcement, so carry out one that is due first. */
  public static long after(long former, long random) {
    if (former == GenesisBlock.EMPTY.contentId()) {
      // New files must not share a lineage, or their ids would differ in 32 bits only.
      return ofEmptied(random);
    }
    return ((announces(former) ? ~former : former) & ~REST) | (random & REST);
  }

  /** The same bytes, announced to be emptied. */
  public static GenesisBlock announcement(GenesisBlock old, Instant now, long random) {
    long id = (random & LINEAGE) | ANNOUNCES | timeBits(now);
    return new GenesisBlock(id, old.fence(), old.times().changedAt(now), old.root());
  }

  /** The time in the id tells an announcement from the wholly random id of an older client. */
  public static boolean isDueToBeEmptied(GenesisBlock genesis, Instant now) {
    return announces(genesis.contentId())
        && genesis
            .times()
            .changed()
            .filter(time -> timeBits(time) == (genesis.contentId() & REST))
            .filter(time -> Duration.between(time, now).abs().compareTo(ANNOUNCEMENT_LIFE) < 0)
            .isPresent();
  }

  /** The announcement, carried out. */
  public static GenesisBlock emptied(GenesisBlock announcement, long random) {
    long id = ofEmptied((announcement.contentId() & LINEAGE) | (random & REST));
    return new GenesisBlock(id, announcement.fence(), announcement.times(), List.of());
  }

  public static Fate fate(long announcement, long later) {
    long difference = (announcement ^ later) & LINEAGE;
    if (later == announcement || announces(later)) {
      return Fate.PENDING;
    } else if (difference == LINEAGE) {
      return Fate.OVERRULED;
    } else if (difference == 0 || (later & KIND) == EMPTIED) {
      return Fate.DONE;
    } else if ((later & KIND) == SAVED) {
      return Fate.RIVALLED;
    }
    // An older client has written over the old bytes. A new file has none to remove.
    return announcement == GenesisBlock.EMPTY.contentId() ? Fate.DONE : Fate.PENDING;
  }

  private static boolean announces(long id) {
    return (id & KIND) == ANNOUNCES;
  }

  private static long timeBits(Instant time) {
    return (time.getEpochSecond() * 1_000_000_000L + time.getNano()) & REST;
  }
}
