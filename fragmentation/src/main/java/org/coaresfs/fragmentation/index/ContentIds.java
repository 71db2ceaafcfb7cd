package org.coaresfs.fragmentation.index;

import java.time.Duration;
import java.time.Instant;
import java.util.List;

/**
 * What the content ids of one file say besides being unique. The top 24 bits are the file's mark,
 * which a client of the first release does not set, and the next two tell how the content began.
 * That tells a writer who has emptied the file, and not yet committed, what others have done
 * meanwhile.
 *
 * <p>The emptying is first announced, by a version that usually has the old bytes. Whoever commits
 * next carries it out, or overrules it if its writer has been silent for too long.
 */
public record ContentIds(long inode) {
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

  /** As much of a version as decides the fate of an emptying. */
  public record Found(long contentId, boolean beginsWithData) {
    public static Found in(GenesisBlock genesis) {
      List<Entry> root = genesis.root();
      return new Found(
          genesis.contentId(), !root.isEmpty() && !(root.get(0) instanceof Extent.Hole));
    }

    /** What this version has made of the emptying that was announced with that id. */
    public Fate fateOf(long announcement) {
      boolean bare = (announcement & BARE) != 0;
      if (contentId == UNWRITTEN) {
        return Fate.PENDING;
      } else if (((announcement ^ contentId) & MARK) != 0) {
        // A client of the first release does not say whether it has saved or written in place.
        return !bare ? Fate.PENDING : beginsWithData ? Fate.RIVALLED : Fate.DONE;
      }
      long kind = contentId & KIND;
      if (kind == ANNOUNCES) {
        return Fate.PENDING;
      } else if (kind == SAVED) {
        return Fate.RIVALLED;
      }
      return kind == EMPTIED || bare ? Fate.DONE : Fate.OVERRULED;
    }
  }

  /** Longer than a live writer leaves an emptying uncommitted. Either verdict loses nothing. */
  private static final Duration ANNOUNCEMENT_LIFE = Duration.ofSeconds(8);

  private static final long UNWRITTEN = GenesisBlock.EMPTY.contentId();
  private static final long MARK = -1L << 40;
  private static final long KIND = 3L << 38;
  private static final long ANNOUNCES = 3L << 38;
  private static final long SAVED = 2L << 38;
  private static final long EMPTIED = 1L << 38;
  private static final long CONTINUED = 0;

  /** In an announcement: it has none of the old bytes. */
  private static final long BARE = 1L << 37;

  private static final long TIME = 0xFFFF_FFFFL;

  /** Spreads neighbouring inode numbers over the marks. */
  private static final long GOLDEN_RATIO = 0x9E37_79B9_7F4A_7C15L;

  /** For a content that owes nothing to the one before. */
  public long ofWhole(long random) {
    return id(SAVED, random);
  }

  /** For a file that was emptied and then written in part, as by one of several writers. */
  public long ofEmptied(long random) {
    return id(EMPTIED, random);
  }

  /** Stands for an announcement where the file is new, and so needs none. */
  public long ofCreation() {
    return id(ANNOUNCES, BARE);
  }

  /** For writes in place. They overrule an announcement, so carry out one that is due first. */
  public long after(long former, long random) {
    if (former == UNWRITTEN || (announces(former) && (former & BARE) != 0)) {
      return ofEmptied(random);
    }
    return id(announces(former) || isOfFirstRelease(former) ? CONTINUED : former & KIND, random);
  }

  public boolean isOfFirstRelease(long id) {
    return id != UNWRITTEN && (id & MARK) != mark();
  }

  /** The file, announced to be emptied. Unless {@code bare}, it keeps its bytes until then. */
  public GenesisBlock announcement(GenesisBlock old, boolean bare, Instant now, long random) {
    List<Entry> root = bare ? List.of() : old.root();
    long rest = (random & ~BARE & ~TIME) | (root.isEmpty() ? BARE : 0) | timeBits(now);
    return new GenesisBlock(id(ANNOUNCES, rest), old.fence(), old.times().changedAt(now), root);
  }

  /** The time in the id keeps a later change of the file's times from reviving an announcement. */
  public boolean isDueToBeEmptied(GenesisBlock genesis, Instant now) {
    return announces(genesis.contentId())
        && (genesis.contentId() & BARE) == 0
        && genesis
            .times()
            .changed()
            .filter(time -> timeBits(time) == (genesis.contentId() & TIME))
            .filter(time -> Duration.between(time, now).abs().compareTo(ANNOUNCEMENT_LIFE) < 0)
            .isPresent();
  }

  /** The announcement, carried out. */
  public GenesisBlock emptied(GenesisBlock announcement, long random) {
    return new GenesisBlock(
        ofEmptied(random), announcement.fence(), announcement.times(), List.of());
  }

  private long id(long kind, long rest) {
    return mark() | kind | (rest & ~MARK & ~KIND);
  }

  private long mark() {
    return (inode * GOLDEN_RATIO) & MARK;
  }

  private boolean announces(long id) {
    return (id & (MARK | KIND)) == (mark() | ANNOUNCES);
  }

  private static long timeBits(Instant time) {
    return (time.getEpochSecond() * 1_000_000_000L + time.getNano()) & TIME;
  }
}
