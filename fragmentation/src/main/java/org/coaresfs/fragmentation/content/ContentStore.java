package org.coaresfs.fragmentation.content;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import org.coaresfs.coares.Coares;
import org.coaresfs.coares.quorum.UnavailableException;
import org.coaresfs.fragmentation.blocks.Blocks;
import org.coaresfs.fragmentation.blocks.CacheUse;
import org.coaresfs.fragmentation.index.Entries;
import org.coaresfs.fragmentation.index.Entry;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.fragmentation.index.FileTimes;
import org.coaresfs.fragmentation.index.IndexReader;
import org.coaresfs.protocol.time.Scheduler;
import org.coaresfs.protocol.time.Waiter;

/** The content of a volume's files, as seen and changed through one CoARES client. Thread-safe. */
public final class ContentStore implements Contents {
  private static final int COMMIT_LANES = 8;
  private static final int HASH_LANES = 3;
  private static final int STAT_BATCH = 256;

  private final Context context;
  private final OpenFiles files;

  /**
   * Sets up the caches, and calls no node.
   *
   * @param executor runs tasks that block, a dozen at most; it must not run them on the caller
   * @param clock gives the files' times, and decides nothing
   */
  public ContentStore(
      Coares coares,
      Waiter waiter,
      Scheduler scheduler,
      Executor executor,
      Clock clock,
      ContentSettings settings) {
    Lanes hashing = new Lanes(executor, HASH_LANES);
    Blocks blocks = new Blocks(coares, waiter, hashing::submit, settings.cacheBytes());
    this.context =
        new Context(
            settings,
            coares,
            blocks,
            new IndexReader(blocks.pages()),
            new WriteBudget(settings.dirtyBytes(), blocks),
            waiter,
            scheduler,
            clock,
            new Lanes(executor, COMMIT_LANES),
            new Lanes(executor, 1),
            new AtomicLong());
    this.files = new OpenFiles(context, settings.cacheBytes() / 10);
  }

  @Override
  public FileContent open(long inode) {
    return files.open(inode);
  }

  @Override
  public FileContent create(long inode) {
    OpenFile file = files.open(inode);
    file.register().created();
    return file;
  }

  @Override
  public List<ContentStat> stat(List<Long> inodes, Duration maxAge) throws IOException {
    List<ContentStat> stats = new ArrayList<>();
    for (int first = 0; first < inodes.size(); first += STAT_BATCH) {
      List<Long> batch = inodes.subList(first, Math.min(inodes.size(), first + STAT_BATCH));
      List<OpenFile> opened = batch.stream().map(files::open).toList();
      try {
        refreshTogether(opened, maxAge);
        opened.forEach(file -> stats.add(file.knownStat()));
      } finally {
        opened.forEach(OpenFile::close);
      }
    }
    return stats;
  }

  @Override
  public void discard(long inode) {
    files.evict(inode).ifPresent(OpenFile::discard);
  }

  @Override
  public Draft draft() {
    return new OpenDraft(context, List.of(), FileTimes.NONE, context.blocks().uploads(), null);
  }

  @Override
  public int read(List<Extent> extents, long offset, ByteBuffer into) throws IOException {
    List<Entry> range = Entries.slice(extents, offset, into.remaining());
    return ContentException.ifCollected(() -> context.read(range, into));
  }

  @Override
  public void commitAll() throws IOException {
    IOException first = null;
    for (OpenFile file : files.active()) {
      try {
        file.commit();
      } catch (UnavailableException | InterruptedIOException e) {
        // Every other file would wait just as long, to the same end.
        throw first != null ? first : e;
      } catch (IOException e) {
        first = first != null ? first : e;
      }
    }
    if (first != null) {
      throw first;
    }
  }

  @Override
  public void close() throws IOException {
    context.recutLane().stop();
    context.commitLanes().stop();
    commitAll();
  }

  /** What uncommitted changes and write buffers take now. */
  public long dirtyBytes() {
    return context.budget().totalBytes();
  }

  public CacheUse cacheUse() {
    return context.blocks().reader().cacheUse();
  }

  private static void refreshTogether(List<OpenFile> opened, Duration maxAge) throws IOException {
    List<FileRegister> stale =
        opened.stream().map(OpenFile::register).filter(file -> file.isOlderThan(maxAge)).toList();
    List<FileRegister.Reading> readings = stale.stream().map(FileRegister::beginReading).toList();
    for (int i = 0; i < stale.size(); i++) {
      stale.get(i).finishReading(readings.get(i));
    }
  }
}
