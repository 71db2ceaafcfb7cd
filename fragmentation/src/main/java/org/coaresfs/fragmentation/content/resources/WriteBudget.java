package org.coaresfs.fragmentation.content.resources;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.coaresfs.fragmentation.blocks.Blocks;
import org.coaresfs.fragmentation.content.ContentException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Bounds the memory that all of a client's uncommitted data takes. A writer that finds too much
 * stores some first, so it also hears why that fails. Its monitor guards the accounts.
 */
public final class WriteBudget {
  /** Frees a working copy's memory by storing its data. */
  public interface Relief {
    /** Stores the changes, and if asked to lets go of the run's buffer as well. */
    void relieve(boolean endRun) throws IOException;
  }

  /** However little is written to a file, its state takes a few KiB until that is stored. */
  public static final int MAX_CHARGED = 8192;

  private static final Logger LOG = LoggerFactory.getLogger(WriteBudget.class);

  private final long limitBytes;
  private final Blocks blocks;

  /** The accounts that hold anything. */
  private final Set<Account> charged = new LinkedHashSet<>();

  private long totalBytes;

  public WriteBudget(long limitBytes, Blocks blocks) {
    this.limitBytes = limitBytes;
    this.blocks = blocks;
  }

  public Account account(Relief relief) {
    return new Account(relief);
  }

  public synchronized long totalBytes() {
    return totalBytes;
  }

  private synchronized List<Account> largestFirstIfOverdrawn() {
    if (!isOverdrawn()) {
      return List.of();
    }
    List<Account> accounts = new ArrayList<>(charged);
    accounts.sort(Comparator.comparingLong(account -> -account.changeBytes - account.bufferBytes));
    return accounts;
  }

  private synchronized boolean isOverdrawn() {
    return totalBytes > limitBytes;
  }

  /** It goes to the back, so that one which cannot be stored holds up no others. */
  private synchronized Optional<Account> oldestIfTooMany() {
    if (charged.size() < MAX_CHARGED) {
      return Optional.empty();
    }
    Account oldest = charged.iterator().next();
    charged.remove(oldest);
    charged.add(oldest);
    return Optional.of(oldest);
  }

  private void relieveOldest() throws IOException {
    Optional<Account> oldest = oldestIfTooMany();
    try {
      if (oldest.isPresent()) {
        oldest.get().relief.relieve(true);
      }
    } catch (ContentException e) {
      LOG.info("Another file's changes could not be stored to make room: {}", e.getMessage());
    }
  }

  /** One file that cannot be stored must not stop the writers of others while there is a choice. */
  private void relieveLargest() throws IOException {
    IOException failure = null;
    for (Account account : largestFirstIfOverdrawn()) {
      try {
        account.relief.relieve(true);
      } catch (ContentException e) {
        failure = e;
      }
      if (!isOverdrawn()) {
        return;
      }
    }
    if (failure != null) {
      throw new IOException("the write buffers are full: " + failure.getMessage(), failure);
    }
  }

  /** One working copy's share. */
  public final class Account {
    private final Relief relief;
    private long changeBytes;
    private long bufferBytes;

    private Account(Relief relief) {
      this.relief = relief;
    }

    public void set(long inChanges, long inBuffer) {
      synchronized (WriteBudget.this) {
        totalBytes += inChanges + inBuffer - changeBytes - bufferBytes;
        changeBytes = inChanges;
        bufferBytes = inBuffer;
        if (inChanges + inBuffer == 0) {
          charged.remove(this);
        } else {
          charged.add(this);
        }
      }
    }

    public void awaitRoom(boolean hasFailedUploads) throws IOException {
      if (hasFailedUploads || isAboveShare()) {
        relief.relieve(false);
      }
      relieveOldest();
      relieveLargest();
      blocks.awaitUploadRoom();
    }

    private boolean isAboveShare() {
      synchronized (WriteBudget.this) {
        return changeBytes > limitBytes / 3;
      }
    }
  }
}
