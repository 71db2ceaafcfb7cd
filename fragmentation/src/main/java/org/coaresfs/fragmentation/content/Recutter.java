package org.coaresfs.fragmentation.content;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import org.coaresfs.fragmentation.blocks.Cutter;
import org.coaresfs.fragmentation.blocks.Uploads;
import org.coaresfs.fragmentation.index.Entries;
import org.coaresfs.fragmentation.index.Entry;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.fragmentation.index.GenesisBlock;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Cuts the fragmented parts of a file into proper blocks again, once this client has stopped
 * changing it. Times and the content id stay as they are. Its monitor guards the bookkeeping.
 */
final class Recutter {
  private static final Logger LOG = LoggerFactory.getLogger(Recutter.class);

  /** The part of a file that is judged, and committed, at once. */
  private static final int BLOCKS_PER_WINDOW = 64;

  /** Fewer extents than this are read fast enough, however small they are. */
  private static final int LEAST_FRAGMENTS = 16;

  private final Context context;
  private final FileRegister register;
  private final Committer committer;
  private final CommitTimer timer;
  private final Pin pin;

  private long from = Long.MAX_VALUE;
  private long to;
  private long smallChanges;
  private long lastChangeNanos;
  private boolean armed;

  Recutter(Context context, Committer committer, CommitTimer timer, Pin pin) {
    this.context = context;
    this.register = committer.register();
    this.timer = timer;
    this.committer = committer;
    this.pin = pin;
  }

  /** Notes a change of this range. */
  synchronized void changed(long offset, long length) {
    lastChangeNanos = context.scheduler().nanoTime();
    if (length >= context.blocks().sizes().minBytes()) {
      return;
    }
    from = Math.min(from, offset);
    to = Math.max(to, offset + length);
    if (++smallChanges >= LEAST_FRAGMENTS && !armed) {
      armed = true;
      pin.acquire();
      context.scheduler().schedule(context.settings().recutPause(), this::ring);
    }
  }

  /** The file is gone, so nothing is worth cutting. */
  synchronized void forget() {
    from = Long.MAX_VALUE;
    to = 0;
  }

  private synchronized void ring() {
    long stillNanos = context.scheduler().nanoTime() - lastChangeNanos;
    Duration rest = context.settings().recutPause().minusNanos(stillNanos);
    if (from >= to || context.recutLane().isStopped()) {
      forget();
      smallChanges = 0;
      armed = false;
      pin.release();
    } else if (rest.compareTo(Duration.ZERO) > 0) {
      context.scheduler().schedule(rest, this::ring);
    } else {
      context.recutLane().submit(this::step);
    }
  }

  /** Does one window, and then rests as long as that took, to leave room for other work. */
  private void step() {
    long began = context.scheduler().nanoTime();
    long start;
    long changesBefore;
    synchronized (this) {
      start = from;
      changesBefore = smallChanges;
    }
    long next = Long.MAX_VALUE;
    try {
      next = recutWindow(start);
    } catch (IOException e) {
      LOG.info("inode {} stays fragmented: {}", committer.inode(), e.getMessage());
      timer.settleLater();
    } finally {
      synchronized (this) {
        from = smallChanges == changesBefore ? Math.max(from, next) : from;
      }
      Duration took = Duration.ofNanos(context.scheduler().nanoTime() - began);
      context.scheduler().schedule(took, this::ring);
    }
  }

  /** Gives the offset at which to go on. */
  private long recutWindow(long offset) throws IOException {
    register.refreshIfOlderThan(OpenFile.MAX_LAG);
    GenesisBlock version = register.committed();
    long rest = version.size() - offset;
    OptionalLong data =
        rest <= 0
            ? OptionalLong.empty()
            : context.index().firstData(Entries.slice(version.root(), offset, rest));
    if (data.isEmpty()) {
      return Long.MAX_VALUE;
    }
    long start = offset + data.getAsLong();
    long windowBytes = (long) BLOCKS_PER_WINDOW * context.blocks().sizes().averageBytes();
    List<Extent> window =
        context.index().extents(Entries.slice(version.root(), start, windowBytes));
    if (isFragmented(window)) {
      try (Uploads uploads = context.blocks().uploads()) {
        List<Entry> recut = cut(window, uploads);
        uploads.awaitStored();
        committer.commitRecut(version.contentId(), new Change.Recut(start, recut), uploads);
      }
    }
    return start + windowBytes;
  }

  /** Counts only the seams between data, since those at holes stay. */
  private boolean isFragmented(List<Extent> window) {
    long seams = 0;
    for (int i = 1; i < window.size(); i++) {
      seams += window.get(i - 1).allocated() > 0 && window.get(i).allocated() > 0 ? 1 : 0;
    }
    return seams >= LEAST_FRAGMENTS
        && Entries.allocated(window) / seams < context.blocks().sizes().minBytes() / 2;
  }

  private List<Entry> cut(List<Extent> window, Uploads uploads) throws IOException {
    ByteBuffer data = ByteBuffer.allocate(Math.toIntExact(Entries.allocated(window)));
    List<Extent> present = window.stream().filter(extent -> extent.allocated() > 0).toList();
    context.blocks().reader().read(present, data);
    data.flip();
    List<Entry> recut = new ArrayList<>();
    long stretch = 0;
    for (Extent extent : window) {
      stretch += extent.allocated();
      if (extent instanceof Extent.Hole) {
        cutStretch(data, stretch, uploads, recut);
        recut.add(extent);
        stretch = 0;
      }
    }
    cutStretch(data, stretch, uploads, recut);
    return uploads.pack(List.of(recut)).get(0);
  }

  private void cutStretch(ByteBuffer data, long length, Uploads uploads, List<Entry> recut) {
    Cutter cutter = new Cutter(context.blocks().sizes());
    cutter.write(
        data.slice(data.position(), (int) length),
        block -> recut.add(uploads.start(block).extent()));
    data.position(data.position() + (int) length);
    if (!cutter.tail().isEmpty()) {
      recut.add(new Extent.Inline(cutter.tail()));
    }
  }
}
