package org.coaresfs.node.store;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a full disk usable. Blocks may not take the last part of it, the reserve, which is left to
 * registers, Raft and the index. Since other programs may take it too, a ballast file holds some
 * more, and is given up when the disk runs out. This object's monitor guards the ballast.
 */
public final class Space {
  static final String BALLAST = "ballast";
  private static final Logger LOG = LoggerFactory.getLogger(Space.class);
  private static final long BALLAST_BYTES = 32L << 20;
  private static final long LOW_BYTES = 24L << 20;
  private static final long MIN_RESERVE_BYTES = 64L << 20;
  private static final long MAX_RESERVE_BYTES = 1L << 30;

  private final File directory;
  private final Path ballast;
  private final long baseReserveBytes;
  private volatile long indexBytes;
  private volatile boolean ballasted;

  Space(Path directory) throws IOException {
    this.directory = directory.toFile();
    this.ballast = directory.resolve(BALLAST);
    this.ballasted = Files.exists(ballast) && Files.size(ballast) == BALLAST_BYTES;
    this.baseReserveBytes =
        Math.max(MIN_RESERVE_BYTES, Math.min(MAX_RESERVE_BYTES, totalBytes() / 100));
  }

  public long totalBytes() {
    return directory.getTotalSpace();
  }

  /** What blocks may still take. */
  public long freeBytes() {
    return Math.max(0, aboveReserve());
  }

  /**
   * Whether half of the reserve is gone too, so that not even names and small files may be added.
   */
  public boolean exhausted() {
    return aboveReserve() < -baseReserveBytes / 2;
  }

  /** Collection may borrow a quarter of the reserve, since it is what frees a full disk. */
  public boolean hasScratchRoom() {
    return aboveReserve() > -baseReserveBytes / 4;
  }

  /** Whether the ballast is gone and little of its room is left, so that nothing may grow. */
  public boolean critical() {
    return !ballasted && usableBytes() < LOW_BYTES;
  }

  /** What no program has taken, the reserve included. */
  public long usableBytes() {
    return directory.getUsableSpace();
  }

  /** What the index takes, small files included. */
  public long indexBytes() {
    return indexBytes;
  }

  /** What compacting the index may take for a moment. */
  public long compactionBytes() {
    return Math.min(MAX_RESERVE_BYTES, indexBytes);
  }

  private long aboveReserve() {
    long reserve = baseReserveBytes + compactionBytes();
    return usableBytes() - reserve - (ballasted ? 0 : BALLAST_BYTES);
  }

  /** Compacting the index needs room in proportion to it. */
  void noteIndexBytes(long bytes) {
    indexBytes = bytes;
  }

  /** Gives up the ballast if the disk is about to run out. */
  synchronized void makeRoom() {
    if (ballasted && usableBytes() < LOW_BYTES) {
      LOG.warn("The disk of {} is full; delete files and run 'coaresfs admin gc'", directory);
      dropBallast();
    }
  }

  /** Puts the ballast back if there is room for it. */
  synchronized void restoreBallast() {
    if (ballasted || usableBytes() < BALLAST_BYTES + 2 * LOW_BYTES) {
      return;
    }
    try {
      Files.write(ballast, new byte[0]);
      if (!Extents.allocate(ballast, BALLAST_BYTES)) {
        Disk.fill(ballast, BALLAST_BYTES);
      }
      ballasted = true;
    } catch (IOException e) {
      LOG.debug("Cannot set space aside in {}", ballast, e);
      dropBallast();
    }
  }

  private void dropBallast() {
    try {
      Files.deleteIfExists(ballast);
      ballasted = false;
    } catch (IOException e) {
      LOG.warn("Cannot delete {}: {}", ballast, e.toString());
    }
  }
}
