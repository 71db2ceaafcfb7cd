package org.coaresfs.node.store;

import static java.util.Objects.requireNonNull;

import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.SortedSet;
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

  private final Index index;
  private final Space space;
  private final Breaker breaker;
  private final SegmentWriter writer;
  private final DiskBlockStore blocks;
  private final Reclaimer reclaimer;
  private final ScheduledExecutorService keeper = timer("space");
  private final ScheduledExecutorService tidier = timer("tidy");

  /** Owned by the task that tidies. */
  private boolean reclaimFailing;

  private Stores(Path segments, Index index, Space space, Disk disk, Breaker breaker)
      throws IOException {
    this.index = index;
    this.space = space;
    this.breaker = breaker;
    SegmentFiles files = new SegmentFiles(segments);
    FragmentIndex fragments = new FragmentIndex(index);
    this.writer =
        new SegmentWriter(files, reconcile(files, fragments), fragments::markUntidy, disk, breaker);
    this.blocks = new DiskBlockStore(fragments, files, writer, space, breaker);
    this.reclaimer = new Reclaimer(fragments, files, writer);
    tidier.execute(space::restoreBallast);
    keeper.scheduleWithFixedDelay(
        space::makeRoom, SPACE_CHECK_MILLIS, SPACE_CHECK_MILLIS, TimeUnit.MILLISECONDS);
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
    Index index = openIndex(directory, disk, breaker, space);
    try {
      return Checked.get(() -> new Stores(directory.blocks(), index, space, disk, breaker));
    } catch (IOException e) {
      index.close();
      throw e;
    }
  }

  private static Index openIndex(DataDirectory directory, Disk disk, Breaker breaker, Space space)
      throws IOException {
    try {
      return Index.open(directory.index(), directory.openJournal(disk), breaker, space::makeRoom);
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

  /** Gives the space of everything deleted so far back to the file system. */
  public void reclaim() throws IOException {
    Checked.run(
        () -> {
          reclaimer.pass();
          space.noteIndexBytes(index.tableBytes());
          space.restoreBallast();
        });
  }

  /** Reads the whole index against its checksums. Damage there takes the node out. */
  public void verifyIndex() throws IOException {
    Checked.run(index::verify);
  }

  public RegisterStore registers() {
    return new DiskRegisterStore(index, Table.REGISTERS);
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
    try (index) {
      writer.close();
    } finally {
      Threads.awaitEnd(keeper);
      Threads.awaitEnd(tidier);
    }
  }
}
