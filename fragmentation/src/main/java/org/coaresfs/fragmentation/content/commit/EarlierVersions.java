package org.coaresfs.fragmentation.content.commit;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.fragmentation.blocks.Blocks;
import org.coaresfs.fragmentation.content.resources.SharedResources;
import org.coaresfs.fragmentation.index.Entries;
import org.coaresfs.fragmentation.index.FileTimes;
import org.coaresfs.fragmentation.index.GenesisBlock;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.time.Futures;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Has one file's version archived before a commit displaces it, so that no collection finds its
 * blocks unnamed. The call starts with a save's first change, and overlaps the rest of the save.
 *
 * <p>A save keeps the version that it began on, and any that other clients commit meanwhile. Where
 * it only appends, or takes turns with another writer in place, it draws on an allowance. This
 * object's monitor guards the fields.
 */
public final class EarlierVersions {
  private static final Logger LOG = LoggerFactory.getLogger(EarlierVersions.class);
  private static final int ALLOWANCE = 100;
  private static final long REFILL_NANOS = Duration.ofSeconds(10).toNanos();

  /** An older base may have been displaced already, and would be kept out of order. */
  private static final Duration FRESH = Duration.ofMillis(100);

  /** Content needs no leader. The call goes on after this, and a round needs a leader too. */
  private static final Duration LEADER_WAIT = Duration.ofSeconds(1);

  /** More than this goes into a block, and not into the namespace. */
  private static final int MAX_INLINE_BYTES = 512;

  private final SharedResources resources;
  private final FileRegister register;

  /** Whether a save has begun whose first base is not kept yet. */
  private volatile boolean due;

  private boolean overwrites;
  private long keptId;
  private long announcedId;
  private long ownId;
  private CompletableFuture<?> keeping = completedFuture(null);

  /** Counts of calls. One that has been waited for in vain is not waited for again. */
  private long begun;

  private long awaited;

  /** When the allowance will be whole again. */
  private long wholeAtNanos;

  EarlierVersions(SharedResources resources, FileRegister register) {
    this.resources = resources;
    this.register = register;
    this.wholeAtNanos = resources.scheduler().nanoTime();
  }

  public synchronized void saveBegins() {
    keptId = 0;
    due = true;
  }

  public boolean isDue() {
    return due;
  }

  /** A change of the working copy follows, which takes bytes away or only adds some. */
  public void changing(boolean takesBytes) {
    synchronized (this) {
      overwrites |= takesBytes;
    }
    if (!register.isOlderThan(FRESH)) {
      keep(register.committed(), false);
    }
  }

  /** In turn, with no proposal unresolved. */
  void refreshIfWanted() throws IOException {
    if (register.isOlderThan(FRESH) && isWanted(register.committed())) {
      register.refresh();
    }
  }

  /** Begins to keep the base of a commit that changes bytes, or replaces all of them. */
  synchronized void keep(GenesisBlock base, boolean whole) {
    if (isWanted(base)) {
      if (!whole && !(due && overwrites) && !drawOnAllowance()) {
        return;
      }
      keptId = base.contentId();
      keeping = archive(base);
      begun++;
    }
    due = false;
    overwrites = false;
  }

  void awaitKept() throws IOException {
    CompletableFuture<?> call;
    long number;
    synchronized (this) {
      call = awaited < begun ? keeping : completedFuture(null);
      number = begun;
    }
    if (!call.isDone()) {
      resources
          .waiter()
          .await(CompletableFuture.anyOf(call, resources.scheduler().delay(LEADER_WAIT)));
      synchronized (this) {
        awaited = Math.max(awaited, number);
      }
    }
  }

  synchronized void proposing(long contentId) {
    ownId = contentId;
  }

  /** The bytes that were just kept now go by this id. */
  synchronized void announced(long contentId) {
    announcedId = contentId;
  }

  private synchronized boolean isWanted(GenesisBlock base) {
    return !base.root().isEmpty()
        && base.contentId() != keptId
        && base.contentId() != announcedId
        && (due || base.contentId() != ownId);
  }

  private boolean drawOnAllowance() {
    long now = resources.scheduler().nanoTime();
    long owed = Math.max(0, wholeAtNanos - now) + REFILL_NANOS;
    if (owed > ALLOWANCE * REFILL_NANOS) {
      return false;
    }
    wholeAtNanos = now + owed;
    return true;
  }

  /** A round that begins before the version is listed spares blocks that are stored after that. */
  private CompletableFuture<?> archive(GenesisBlock base) {
    long digest = BlockId.of(new GenesisBlock(0, 0, FileTimes.NONE, base.root()).encode()).word0();
    Blocks.Packed packed =
        Entries.inlineBytes(base.root()) > MAX_INLINE_BYTES
            ? resources.blocks().pack(base.root())
            : new Blocks.Packed(base.root(), List.of());
    Bytes genesis = new GenesisBlock(base.contentId(), 0, base.times(), packed.entries()).encode();
    return resources
        .archive()
        .keep(register.inode(), digest, genesis)
        .thenCompose(kept -> resources.blocks().storeNamed(kept ? packed.blocks() : List.of()))
        .whenComplete(
            (done, failure) -> {
              if (failure != null) {
                LOG.warn(
                    "History lacks a version of inode {}: {}",
                    register.inode(),
                    Futures.cause(failure).getMessage());
              }
            })
        .handle((done, failure) -> true);
  }
}
