package org.coaresfs.node.store;

import static java.util.Objects.requireNonNull;

import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileSystemException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.SortedSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.coaresfs.coares.replica.RegisterStore;
import org.coaresfs.protocol.FragmentId;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The open stores of one data directory. Two timers look after their space. */
public final class Stores implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(Stores.class);
  private static final long SPACE_CHECK_MILLIS = 500;
  private static final long TIDY_MILLIS = 2000;
  private static final Duration SLOW = Duration.ofSeconds(1);

  private final DataDirectory directory;
  private final DiskWatch watch;
  private final DiskProbe probe;
  private final Index index;
  private final Space space;
  private final Breaker breaker;
  private final SegmentWriter writer;
  private final DiskBlockStore blocks;
  private final DiskRegisterStore registers;
  private final Reclaimer reclaimer;
  private final ScheduledExecutorService keeper = timer("space");
  private final ScheduledExecutorService tidier = timer("tidy");

  /** Owned by the task that tidies. */
  private boolean reclaimFailing;

  private Stores(
      DataDirectory directory,
      Index index,
      Space space,
      Disk disk,
      Breaker breaker,
      DiskWatch watch)
      throws IOException {
    this.directory = directory;
    this.watch = watch;
    this.probe = new DiskProbe(index, watch);
    this.index = index;
    this.space = space;
    this.breaker = breaker;
    SegmentFiles files = new SegmentFiles(directory.blocks(), watch);
    FragmentIndex fragments = new FragmentIndex(index);
    this.writer =
        new SegmentWriter(
            files, reconcile(files, fragments), fragments::markUntidy, disk, breaker, watch);
    this.blocks = new DiskBlockStore(fragments, files, writer, space, breaker);
    this.registers = new DiskRegisterStore(index, Table.REGISTERS);
    this.reclaimer = new Reclaimer(fragments, files, writer);
    tidier.execute(space::restoreBallast);
    keeper.scheduleWithFixedDelay(
        this::keep, SPACE_CHECK_MILLIS, SPACE_CHECK_MILLIS, TimeUnit.MILLISECONDS);
    tidier.scheduleWithFixedDelay(this::tidy, TIDY_MILLIS, TIDY_MILLIS, TimeUnit.MILLISECONDS);
  }

  /** In a shared pool, each tick would wake both threads. */
  private static ScheduledExecutorService timer(String name) {
    return Executors.newSingleThreadScheduledExecutor(new DefaultThreadFactory(name, true));
  }

  /**
   * Recovers the stores from a crash, if there was one.
   *
   * @param onFailure hears once that the disk has failed; every later call fails. It must not block
   */
  public static Stores open(DataDirectory directory, Consumer<IOException> onFailure)
      throws IOException {
    return open(directory, Disk.REAL, onFailure);
  }

  static Stores open(DataDirectory directory, Disk disk, Consumer<IOException> onFailure)
      throws IOException {
    Breaker breaker = new Breaker(directory.root(), onFailure);
    Space space = new Space(directory.root());
    space.makeRoom();
    DiskWatch watch = new DiskWatch(System::nanoTime);
    Index index = openIndex(directory, disk, breaker, watch, space);
    try {
      return Checked.get(() -> new Stores(directory, index, space, disk, breaker, watch));
    } catch (IOException e) {
      close(index, directory);
      throw e;
    }
  }

  private static Index openIndex(
      DataDirectory directory, Disk disk, Breaker breaker, DiskWatch watch, Space space)
      throws IOException {
    try {
      return Index.open(
          directory.index(), directory.openJournal(disk), breaker, watch, space::makeRoom);
    } catch (IOException e) {
      String why = String.valueOf(e.getMessage()).lines().findFirst().orElse("");
      if (e instanceof FileSystemException
          || why.contains("No space")
          || why.contains("Permission denied")) {
        throw new IOException(
            "cannot open the stores in "
                + directory.root()
                + " ("
                + why
                + "); free some space on the disk, and check who owns the files",
            e);
      }
      throw RefusedException.damaged(directory.root(), why);
    }
  }

  /**
   * Finds files that a crash left without entries, and entries whose file is gone. Returns the
   * first free segment number: a segment is never appended to after a restart.
   */
  private static long reconcile(SegmentFiles files, FragmentIndex fragments) throws IOException {
    SortedSet<Long> present = files.list();
    SortedSet<Long> live = fragments.liveSegments();
    present.stream().filter(segment -> !live.contains(segment)).forEach(fragments::markUntidy);
    for (long segment : live) {
      if (!present.contains(segment)) {
        LOG.warn("{} is missing; its blocks will be mended from other nodes", files.path(segment));
        List<FragmentId> lost = new ArrayList<>();
        fragments.forEachRecord(segment, (id, at) -> lost.add(id));
        lost.forEach(id -> fragments.set(id, requireNonNull(fragments.get(id)).withDamage(true)));
      }
    }
    return 1
        + Stream.of(present, live, fragments.dueSegments())
            .flatMap(Collection::stream)
            .max(Long::compare)
            .orElse(0L);
  }

  private void keep() {
    if (isInPlace()) {
      space.makeRoom();
    }
  }

  /**
   * Whether the directory's path still leads to these stores. If not, as when a disk has been
   * mounted over it, they fail for good before they can write into what is there now.
   */
  public boolean isInPlace() {
    if (directory.isInPlace()) {
      return true;
    }
    UncheckedIOException failure =
        breaker.trip(
            new IOException(
                "the data directory "
                    + directory.root()
                    + " is no longer the one that this node started on, as after a mount or an"
                    + " unmount; see that the right disk is there, and start the node again"));
    LOG.debug("The stores have stopped", failure);
    return false;
  }

  public DiskWatch watch() {
    return watch;
  }

  /** Whether a call to the stores may block for long now. It does not block itself. */
  public boolean isSlow() {
    return index.isBackedUp() || watch.longestWait().compareTo(SLOW) > 0;
  }

  /** Tries the disk if nothing has lately, and gives false if it hangs. It does not block. */
  public CompletableFuture<Boolean> diskAnswers() {
    return probe.answers();
  }

  private void tidy() {
    try {
      reclaim();
      reclaimFailing = false;
    } catch (IOException e) {
      if (!reclaimFailing && !breaker.tripped() && !tidier.isShutdown()) {
        LOG.warn("Cannot give space back, and will keep trying: {}", e.toString());
      }
      reclaimFailing = true;
    }
  }

  /** Gives the space of the blocks deleted so far back to the file system. */
  public void reclaim() throws IOException {
    Checked.run(
        () -> {
          reclaimer.pass();
          space.noteIndexBytes(index.tableBytes());
          space.restoreBallast();
        });
  }

  /**
   * Also gives back that of small files, which RocksDB would keep until more has been written. It
   * may take long, and is put off while the disk has no room for the rewriting.
   */
  public void reclaimAll() throws IOException {
    reclaim();
    if (space.usableBytes() > space.compactionBytes()) {
      Checked.run(registers::compactIfWorthwhile);
      reclaim();
    }
  }

  /** Reads the whole index against its checksums. Damage there takes the node out. */
  public void verifyIndex() throws IOException {
    Checked.run(index::verify);
  }

  public RegisterStore registers() {
    return registers;
  }

  /** Rows that the node keeps for itself. */
  public RegisterStore notes() {
    return new DiskRegisterStore(index, Table.NOTES);
  }

  public DiskBlockStore blocks() {
    return blocks;
  }

  public Space space() {
    return space;
  }

  @Override
  public void close() throws IOException {
    keeper.shutdown();
    tidier.shutdown();
    try (Closeable last = () -> close(index, directory)) {
      writer.close();
    } finally {
      Threads.awaitEnd(keeper);
      Threads.awaitEnd(tidier);
    }
  }

  private static void close(Index index, DataDirectory directory) throws IOException {
    if (directory.isInPlace()) {
      index.close();
    } else {
      index.abandon();
    }
  }
}
