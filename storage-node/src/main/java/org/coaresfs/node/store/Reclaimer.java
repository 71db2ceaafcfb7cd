package org.coaresfs.node.store;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import org.coaresfs.protocol.time.Waiter;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gives the space of dead records back: it punches holes between the live ones, and deletes
 * segments that have none. Nothing is copied, so it works on a full disk. This object's monitor
 * lets one pass run at a time.
 */
final class Reclaimer {
  private static final Logger LOG = LoggerFactory.getLogger(Reclaimer.class);

  private final FragmentIndex fragments;
  private final SegmentFiles files;
  private final SegmentWriter writer;
  private boolean canPunch = true;

  Reclaimer(FragmentIndex fragments, SegmentFiles files, SegmentWriter writer) {
    this.fragments = fragments;
    this.files = files;
    this.writer = writer;
  }

  /** Frees what was dead when it was called. A segment that fails stays due for the next pass. */
  synchronized void pass() throws IOException {
    IOException failure = null;
    for (long segment : fragments.dueSegments()) {
      try {
        tidy(segment);
      } catch (IOException e) {
        fragments.markUntidy(segment);
        failure = e;
      }
    }
    if (failure != null) {
      throw failure;
    }
  }

  private void tidy(long segment) throws IOException {
    fragments.beginTidying(segment);
    Path path = files.path(segment);
    OptionalLong settled = writer.settledBelow(segment);
    long size = Files.exists(path) ? Files.size(path) : 0;
    List<Extents.Range> gaps = gaps(segment, settled.orElse(Long.MAX_VALUE));
    // A crash must not bring back an entry whose bytes are gone.
    Waiter.BLOCKING.await(fragments.sync());
    if (settled.isEmpty() && gaps.get(0).equals(new Extents.Range(0, Long.MAX_VALUE))) {
      Files.deleteIfExists(path);
    } else if (size > 0) {
      punch(path, gaps, size);
    }
    if (settled.isEmpty()) {
      fragments.endTidying(segment);
    } else if (settled.getAsLong() < size) {
      fragments.markUntidy(segment);
    }
  }

  private List<Extents.Range> gaps(long segment, long limit) {
    List<Extents.Range> gaps = new ArrayList<>();
    long[] liveEnd = {0};
    fragments.forEachRecord(
        segment,
        (id, at) -> {
          if (at.offset() < limit) {
            if (at.offset() > liveEnd[0]) {
              gaps.add(new Extents.Range(liveEnd[0], at.offset()));
            }
            liveEnd[0] = at.end();
          }
        });
    gaps.add(new Extents.Range(liveEnd[0], limit));
    return gaps;
  }

  /** Only whole pages are freed; punching part of one would just write zeros. */
  private void punch(Path path, List<Extents.Range> gaps, long size) throws IOException {
    List<Extents.Range> holes = new ArrayList<>();
    for (Extents.Range gap : gaps) {
      long start = pageUp(gap.start());
      long end = Math.min(gap.end(), pageUp(size)) & -Location.PAGE_BYTES;
      if (start < end) {
        holes.add(new Extents.Range(start, end));
      }
    }
    if (canPunch && !holes.isEmpty() && !Extents.punch(path, holes)) {
      canPunch = false;
      LOG.warn(
          "The file system of {} cannot punch holes, so space returns only when a whole segment is dead",
          path);
    }
  }

  private static long pageUp(long offset) {
    return (offset + Location.PAGE_BYTES - 1) & -Location.PAGE_BYTES;
  }
}
