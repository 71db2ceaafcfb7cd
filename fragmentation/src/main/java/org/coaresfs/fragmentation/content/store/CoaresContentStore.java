package org.coaresfs.fragmentation.content.store;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.coaresfs.coares.Coares;
import org.coaresfs.coares.quorum.UnavailableException;
import org.coaresfs.fragmentation.blocks.Blocks;
import org.coaresfs.fragmentation.blocks.CacheUse;
import org.coaresfs.fragmentation.content.Archive;
import org.coaresfs.fragmentation.content.ContentException;
import org.coaresfs.fragmentation.content.ContentSettings;
import org.coaresfs.fragmentation.content.ContentStat;
import org.coaresfs.fragmentation.content.ContentStore;
import org.coaresfs.fragmentation.content.Draft;
import org.coaresfs.fragmentation.content.FileContent;
import org.coaresfs.fragmentation.content.FileVersion;
import org.coaresfs.fragmentation.content.FirstRelease;
import org.coaresfs.fragmentation.content.UnsavedVersion;
import org.coaresfs.fragmentation.content.commit.FileRegister;
import org.coaresfs.fragmentation.content.commit.StoredVersion;
import org.coaresfs.fragmentation.content.draft.OpenDraft;
import org.coaresfs.fragmentation.content.resources.BoundedExecutor;
import org.coaresfs.fragmentation.content.resources.SharedResources;
import org.coaresfs.fragmentation.content.resources.WriteBudget;
import org.coaresfs.fragmentation.index.Entries;
import org.coaresfs.fragmentation.index.Entry;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.fragmentation.index.FileTimes;
import org.coaresfs.fragmentation.index.GenesisBlock;
import org.coaresfs.fragmentation.index.IndexReader;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.MalformedException;
import org.coaresfs.protocol.time.Scheduler;
import org.coaresfs.protocol.time.Waiter;

/** The content of a volume's files, as seen and changed through one CoARES client. Thread-safe. */
public final class CoaresContentStore implements ContentStore {
  private static final int COMMITS_AT_ONCE = 8;
  private static final int HASHES_AT_ONCE = 3;
  private static final int STAT_BATCH = 256;
  private static final long LEAST_RESTING_BYTES = 1 << 20;

  private final SharedResources resources;
  private final OpenFiles files;
  private volatile Consumer<UnsavedVersion> keeper = UnsavedVersion::close;
  private volatile FirstRelease firstRelease = () -> false;
  private volatile Archive archive = Archive.NONE;

  /**
   * Sets up the caches, and calls no node.
   *
   * @param executor runs tasks that block, a dozen at most; it must not run them on the caller
   * @param clock gives the files' times, and decides nothing
   */
  public CoaresContentStore(
      Coares coares,
      Waiter waiter,
      Scheduler scheduler,
      Executor executor,
      Clock clock,
      ContentSettings settings) {
    BoundedExecutor hashing = new BoundedExecutor(executor, HASHES_AT_ONCE);
    Blocks blocks = new Blocks(coares, waiter, hashing::submit, settings.cacheBytes());
    this.resources =
        new SharedResources(
            settings,
            coares,
            blocks,
            new IndexReader(blocks.pages()),
            new WriteBudget(settings.dirtyBytes(), blocks),
            waiter,
            scheduler,
            clock,
            new BoundedExecutor(executor, COMMITS_AT_ONCE),
            new BoundedExecutor(executor, 1),
            new AtomicLong(),
            version -> keeper.accept(version),
            () -> firstRelease.hasClient(),
            (inode, digest, genesis) -> archive.keep(inode, digest, genesis));
    this.files =
        new OpenFiles(
            resources,
            Math.max(LEAST_RESTING_BYTES, settings.cacheBytes() / 10),
            settings.cacheBytes() / 10);
  }

  @Override
  public FileContent open(long inode) {
    return files.open(inode);
  }

  @Override
  public FileContent create(long inode) {
    try (OpenFiles.Use use = files.use(inode)) {
      use.file().register().created();
      return files.open(inode);
    }
  }

  @Override
  public List<ContentStat> stat(List<Long> inodes, Duration maxAge) throws IOException {
    List<ContentStat> stats = new ArrayList<>();
    for (int first = 0; first < inodes.size(); first += STAT_BATCH) {
      List<Long> batch = inodes.subList(first, Math.min(inodes.size(), first + STAT_BATCH));
      List<FileContent> handles = batch.stream().map(files::open).toList();
      List<OpenFiles.Use> uses = batch.stream().map(files::use).toList();
      List<OpenFile> opened = uses.stream().map(OpenFiles.Use::file).toList();
      try {
        refreshTogether(opened, maxAge);
        opened.forEach(file -> stats.add(file.knownStat()));
      } finally {
        handles.forEach(FileContent::close);
        uses.forEach(OpenFiles.Use::close);
      }
    }
    return stats;
  }

  @Override
  public void discard(long inode) {
    files.evict(inode).ifPresent(OpenFile::discard);
  }

  @Override
  public FileVersion version(Bytes genesis) throws IOException {
    try {
      return new StoredVersion(resources, GenesisBlock.decode(genesis));
    } catch (MalformedException e) {
      String message = "a version cannot be read: " + e.getMessage();
      throw new ContentException(ContentException.Reason.UNREADABLE, message, e);
    }
  }

  @Override
  public FileVersion stored(long inode) throws IOException {
    return version(
        resources
            .waiter()
            .await(resources.coares().strict(RegisterKey.of(inode)).read())
            .payload());
  }

  @Override
  public Draft draft() {
    return new OpenDraft(resources, List.of(), FileTimes.NONE, resources.blocks().uploads(), null);
  }

  @Override
  public int read(List<Extent> extents, long offset, ByteBuffer into) throws IOException {
    List<Entry> range = Entries.slice(extents, offset, into.remaining());
    return ContentException.ifCollected(() -> resources.read(range, into));
  }

  @Override
  public void commitAll() throws IOException {
    IOException first = null;
    for (OpenFile file : files.active()) {
      try {
        file.commit();
      } catch (UnavailableException | InterruptedIOException e) {
        // Every other file would wait just as long, to the same end.
        files.active().forEach(OpenFile::markFailed);
        throw first != null ? first : e;
      } catch (IOException e) {
        file.markFailed();
        first = first != null ? first : e;
      }
    }
    if (first != null) {
      throw first;
    }
  }

  @Override
  public List<UnsavedVersion> uncommitted() {
    return files.active().stream().flatMap(file -> file.uncommitted().stream()).toList();
  }

  @Override
  public void onSetAside(Consumer<UnsavedVersion> newKeeper) {
    keeper = newKeeper;
  }

  @Override
  public void close() throws IOException {
    resources.recutExecutor().stop();
    resources.commitExecutor().stop();
    commitAll();
  }

  /** Names whom to ask before a file is emptied. Until then no such client is expected. */
  public void mind(FirstRelease clients) {
    firstRelease = clients;
  }

  /** Names who keeps the versions that saves displace. Until then nobody does. */
  public void keepVersionsIn(Archive history) {
    archive = history;
  }

  /** What uncommitted changes and write buffers take now. */
  public long dirtyBytes() {
    return resources.budget().totalBytes();
  }

  public CacheUse cacheUse() {
    return resources.blocks().reader().cacheUse();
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
