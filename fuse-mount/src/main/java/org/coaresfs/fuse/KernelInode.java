package org.coaresfs.fuse;

import java.time.Duration;
import java.util.Optional;
import org.coaresfs.filesystem.Stat;
import org.jspecify.annotations.Nullable;

/** What the kernel has been told of one inode. Its monitor guards it. */
final class KernelInode {
  /** Pages cached under one stamp are right for as long as the file's stamp is equal to it. */
  record PageStamp(long cacheToken, long unseenWrites) {}

  /** What a handle can do to the page cache. */
  enum Reach {
    NO_PAGES,
    PAGES,
    /** It can be mapped for writing. */
    DIRTY_PAGES
  }

  /** The kernel starts an entry's clock only once the caller runs again, which may be late. */
  private static final long DOUBT_NANOS =
      KernelInodes.TIMEOUT.plus(Duration.ofSeconds(2)).toNanos();

  private long lookups;
  private int handles;
  private int cachingHandles;
  private int mappableHandles;
  private int mends;
  private int writeBacks;
  private boolean regular;
  private long size;
  private long nameChanges;
  private long namedNanos;

  /** When the kernel was last given a name that may since have changed. */
  private long doubtfulNanos;

  private boolean doubtful;

  /** The attributes that the kernel was first given, and whether it has been given no others. */
  private long firstTold;

  private boolean toldOnlyThat;

  private long unseenWrites;
  private @Nullable PageStamp pages;
  private @Nullable WriteShield shield;
  private @Nullable Reads reads;

  /** The kernel is being given a name for it. */
  synchronized void named(Stat stat, long nowNanos) {
    if (lookups == 0) {
      nameChanges = stat.nameChanges();
      firstTold = Fingerprint.of(stat);
      toldOnlyThat = true;
    }
    observe(stat.nameChanges());
    lookups++;
    namedNanos = nowNanos;
    regular = stat.isRegular();
    told(stat);
  }

  /**
   * Gives whether the kernel has let go of the inode. If it counts more lookups than this record,
   * some date from before the record, and it may hold others still.
   */
  synchronized boolean forget(long count) {
    boolean all = count == lookups;
    lookups = all ? 0 : Math.max(1, lookups - count);
    return all;
  }

  /** Whether the kernel may still use a name without asking. */
  synchronized boolean isFreshlyNamed(long nowNanos) {
    return lookups > 0 && nowNanos - namedNanos < DOUBT_NANOS;
  }

  /** The kernel follows a change that it asked for itself. */
  synchronized void changedNameHere(long nameChangesAfter) {
    if (nameChangesAfter == nameChanges + 1) {
      nameChanges = nameChangesAfter;
    }
  }

  /**
   * Whether the kernel may hold a name that no longer leads here. A fresh lookup of one name does
   * not clear that: the kernel keeps the others until they expire.
   */
  synchronized boolean hasDoubtfulName(Stat current, long nowNanos) {
    observe(current.nameChanges());
    doubtful &= nowNanos - doubtfulNanos < DOUBT_NANOS;
    return doubtful;
  }

  synchronized void told(Stat stat) {
    size = stat.size();
    toldOnlyThat &= Fingerprint.of(stat) == firstTold;
  }

  /** Replies overtake each other, so the kernel may hold any that it has ever been given. */
  synchronized boolean mayHoldOtherAttributes(Stat current) {
    return !toldOnlyThat || Fingerprint.of(current) != firstTold;
  }

  /** Whether the kernel would map or splice the file by a size that another host has changed. */
  synchronized boolean hasWrongSize(Stat current) {
    return size != current.size() && (pages == null || pages.cacheToken() != current.cacheToken());
  }

  /** Counts a handle in with 1, and out with -1. */
  synchronized void count(Reach reach, int change) {
    handles += change;
    cachingHandles += reach != Reach.NO_PAGES ? change : 0;
    mappableHandles += reach == Reach.DIRTY_PAGES ? change : 0;
    if (handles == 0) {
      shield = null;
      reads = null;
    }
  }

  /** Only while it is open. */
  synchronized Reads reads() {
    if (reads == null) {
      reads = new Reads();
    }
    return reads;
  }

  /** Counts a drop of pages that may hide a write in with 1, and out with -1. */
  synchronized void mending(int change) {
    mends += change;
  }

  /** Counts a write-back in with 1, and out with -1. */
  synchronized void writingBack(int change) {
    writeBacks += change;
  }

  synchronized boolean isBeingWrittenBack() {
    return writeBacks > 0;
  }

  synchronized boolean mayUsePages() {
    return cachingHandles > 0;
  }

  synchronized boolean mayHaveDirtyPages() {
    return mappableHandles > 0;
  }

  /** Only while it is open. */
  synchronized WriteShield shield() {
    if (shield == null) {
      shield = new WriteShield();
    }
    return shield;
  }

  synchronized boolean isOpen() {
    return handles > 0;
  }

  /** Whether a call on it can only have come by a path, rather than by a descriptor. */
  synchronized boolean isUnopenedFile() {
    return regular && handles == 0;
  }

  /** The pages may lack a write: an append, say, need not land where the kernel thinks. */
  synchronized void unseenWrite() {
    unseenWrites++;
  }

  /**
   * Notes a write that went past the page cache, and gives whether its pages must be dropped now.
   * If nobody can read them, that is left to the next open.
   */
  synchronized boolean bypassed() {
    unseenWrites += cachingHandles == 0 ? 1 : 0;
    return cachingHandles > 0;
  }

  /** The stamp to record after dropping the pages, or empty if they are still right. */
  synchronized Optional<PageStamp> stalePages(long cacheToken) {
    PageStamp current = new PageStamp(cacheToken, unseenWrites);
    return current.equals(pages) && mends == 0 ? Optional.empty() : Optional.of(current);
  }

  /** The kernel has dropped every page that is older than the stamp. */
  synchronized void droppedPages(PageStamp stamp) {
    pages = stamp;
  }

  private void observe(long currentNameChanges) {
    if (currentNameChanges != nameChanges) {
      nameChanges = currentNameChanges;
      doubtful = lookups > 0;
      doubtfulNanos = namedNanos;
    }
  }
}
