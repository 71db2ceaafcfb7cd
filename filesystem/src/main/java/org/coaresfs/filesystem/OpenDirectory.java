package org.coaresfs.filesystem;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.coaresfs.fragmentation.index.Entry;
import org.coaresfs.namespace.names.Attributes;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Listing;
import org.coaresfs.protocol.codec.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * A listing, fetched a page at a time. Offsets are the namespace's cookies, so it can go on from
 * any of them. One thread at a time uses it.
 */
final class OpenDirectory implements DirectoryHandle {
  private static final int PAGE_ENTRIES = 256;
  private static final long AFTER_DOT = 1;
  private static final long AFTER_DOT_DOT = 2;

  /** The entries after a cookie, as they were when the directory had at least this version. */
  private record Page(long after, Listing listing, long version, long beganNanos) {}

  private final Client client;
  private final AttributeCache cache;
  private final Stats stats;
  private final OpenInodes open;
  private final InodeId inode;
  private @Nullable Page page;
  private boolean closed;

  /** Takes over one use of the inode. */
  OpenDirectory(Client client, AttributeCache cache, Stats stats, OpenInodes open, InodeId inode) {
    this.client = client;
    this.cache = cache;
    this.stats = stats;
    this.open = open;
    this.inode = inode;
  }

  @Override
  public List<Entry> read(long offset, int limit) throws IOException {
    List<Entry> entries = new ArrayList<>();
    if (offset < AFTER_DOT) {
      entries.add(new Entry(Bytes.utf8("."), stats.of(directory()), AFTER_DOT));
    }
    if (offset < AFTER_DOT_DOT) {
      Attributes parent = client.answer(cache.get(directory().parent(), Stats.ANY_AGE));
      entries.add(new Entry(Bytes.utf8(".."), stats.of(parent), AFTER_DOT_DOT));
    }
    long after = Math.max(offset, AFTER_DOT_DOT);
    Page current = pageAfter(after);
    List<Listing.Entry> listed =
        current.listing().entries().stream()
            .filter(entry -> entry.cookie() > after)
            .limit(limit)
            .toList();
    // This client may have changed an entry's attributes or content since the page came.
    Iterator<Stat> joined = stats.of(newest(listed, current.beganNanos())).iterator();
    for (Listing.Entry entry : listed) {
      entries.add(new Entry(entry.name(), joined.next(), entry.cookie()));
    }
    return entries.subList(0, Math.min(limit, entries.size()));
  }

  @Override
  public void close() {
    if (!closed) {
      closed = true;
      open.release(inode);
    }
  }

  private Page pageAfter(long after) throws IOException {
    if (page == null || !serves(page, after)) {
      long began = client.scheduler().nanoTime();
      long version = directory().version();
      Listing listing = client.answer(client.namespace().list(inode, after, PAGE_ENTRIES));
      // Reads all of the page's genesis blocks at once, for the calls that follow.
      stats.of(newest(listing.entries(), began));
      page = new Page(after, listing, version, began);
    }
    return page;
  }

  private boolean serves(Page known, long after) {
    List<Listing.Entry> entries = known.listing().entries();
    boolean reaches =
        !known.listing().more()
            || (!entries.isEmpty() && after < entries.get(entries.size() - 1).cookie());
    return after >= known.after()
        && reaches
        && known.version() == directory().version()
        && client.scheduler().nanoTime() - known.beganNanos() < FileSystem.MAX_AGE.toNanos();
  }

  private List<Attributes> newest(List<Listing.Entry> entries, long beganNanos) {
    return entries.stream().map(entry -> cache.learn(entry.attributes(), beganNanos)).toList();
  }

  private Attributes directory() {
    return cache.known(inode).orElseThrow();
  }
}
