package org.coaresfs.fragmentation.content.recut;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import org.coaresfs.fragmentation.blocks.Cutter;
import org.coaresfs.fragmentation.blocks.Uploads;
import org.coaresfs.fragmentation.content.commit.CommitTimer;
import org.coaresfs.fragmentation.content.commit.Committer;
import org.coaresfs.fragmentation.content.commit.FileRegister;
import org.coaresfs.fragmentation.content.resources.EvictionGuard;
import org.coaresfs.fragmentation.content.resources.SharedResources;
import org.coaresfs.fragmentation.content.workingcopy.Change;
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
public final class Recutter {
  private static final Logger LOG = LoggerFactory.getLogger(Recutter.class);

  /** The part of a file that is judged, and committed, at once. */
  private static final int BLOCKS_PER_WINDOW = 64;

  /** Fewer extents than this are read fast enough, however small they are. */
  private static final int LEAST_FRAGMENTS = 16;

  private final SharedResources resources;
  private final FileRegister register;
  private final Committer committer;
  private final CommitTimer timer;
  private final EvictionGuard evictionGuard;

  private long from = Long.MAX_VALUE;
  private long to;
  private long smallChanges;
  private long lastChangeNanos;
  private boolean armed;

  public Recutter(
      SharedResources resources,
      Committer committer,
      CommitTimer timer,
      EvictionGuard evictionGuard) {
    this.resources = resources;
    this.register = committer.register();
    this.timer = timer;
    this.committer = committer;
    this.evictionGuard = evictionGuard;
  }

  /** Notes a change of this range. */
  public synchronized void changed(long offset, long length) {
    lastChangeNanos = resources.scheduler().nanoTime();
    if (length >= resources.blocks().sizes().minBytes()) {
      return;
    }
    from = Math.min(from, offset);
    to = Math.max(to, offset + length);
    if (++smallChanges >= LEAST_FRAGMENTS && !armed) {
      armed = true;
      evictionGuard.acquire();
      resources.scheduler().schedule(resources.settings().recutPause(), this::ring);
    }
  }

  /** The file is gone, so nothing is worth cutting. */
  public synchronized void forget() {
    from = Long.MAX_VALUE;
    to = 0;
  }

  private synchronized void ring() {
    long stillNanos = resources.scheduler().nanoTime() - lastChangeNanos;
    Duration rest = resources.settings().recutPause().minusNanos(stillNanos);
    if (from >= to || resources.recutExecutor().isStopped()) {
      forget();
      smallChanges = 0;
      armed = false;
      evictionGuard.release();
    } else if (rest.compareTo(Duration.ZERO) > 0) {
      resources.scheduler().schedule(rest, this::ring);
    } else {
      resources.recutExecutor().submit(this::step);
    }
  }

  /** Does one window, and then rests as long as that took, to leave room for other work. */
  private void step() {
    long began = resources.scheduler().nanoTime();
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
      Duration took = Duration.ofNanos(resources.scheduler().nanoTime() - began);
      resources.scheduler().schedule(took, this::ring);
    }
  }

  /** Gives the offset at which to go on. */
  private long recutWindow(long offset) throws IOException {
    register.refreshIfOlderThan(FileRegister.MAX_LAG);
    GenesisBlock version = register.committed();
    long rest = version.size() - offset;
    OptionalLong data =
        rest <= 0
            ? OptionalLong.empty()
            : resources.index().firstData(Entries.slice(version.root(), offset, rest));
    if (data.isEmpty()) {
      return Long.MAX_VALUE;
    }
    long start = offset + data.getAsLong();
    long windowBytes = (long) BLOCKS_PER_WINDOW * resources.blocks().sizes().averageBytes();
    List<Extent> window =
        resources.index().extents(Entries.slice(version.root(), start, windowBytes));
    if (isFragmented(window)) {
      try (Uploads uploads = resources.blocks().uploads()) {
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
        && Entries.allocated(window) / seams < resources.blocks().sizes().minBytes() / 2;
  }

  private List<Entry> cut(List<Extent> window, Uploads uploads) throws IOException {
    ByteBuffer data = ByteBuffer.allocate(Math.toIntExact(Entries.allocated(window)));
    List<Extent> present = window.stream().filter(extent -> extent.allocated() > 0).toList();
    resources.blocks().reader().read(present, data);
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
    Cutter cutter = new Cutter(resources.blocks().sizes());
    cutter.write(
        data.slice(data.position(), (int) length),
        block -> recut.add(uploads.start(block).extent()));
    data.position(data.position() + (int) length);
    if (!cutter.tail().isEmpty()) {
      recut.add(new Extent.Inline(cutter.tail()));
    }
  }
}
