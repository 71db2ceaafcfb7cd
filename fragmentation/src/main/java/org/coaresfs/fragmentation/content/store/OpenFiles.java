package org.coaresfs.fragmentation.content.store;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.coaresfs.fragmentation.content.resources.EvictionGuard;
import org.coaresfs.fragmentation.content.resources.SharedResources;
import org.jspecify.annotations.Nullable;

/**
 * The one state object of each inode: those in use, and as many recently used ones as fit. Its
 * monitor guards the maps, and no other monitor is taken under it.
 */
final class OpenFiles {
  private static final class Slot {
    private final OpenFile file;
    private int users;
    private int guards;
    private long idleBytes;

    Slot(OpenFile file) {
      this.file = file;
    }
  }

  private final SharedResources resources;
  private final long idleLimitBytes;
  private final Map<Long, Slot> active = new LinkedHashMap<>();

  /** Oldest first. None of these has changes. */
  private final Map<Long, Slot> idle = new LinkedHashMap<>();

  private long idleBytes;

  OpenFiles(SharedResources resources, long idleLimitBytes) {
    this.resources = resources;
    this.idleLimitBytes = idleLimitBytes;
  }

  synchronized OpenFile open(long inode) {
    Slot slot = activate(inode);
    slot.users++;
    return slot.file;
  }

  /** Ends one use. The last user's write buffer goes with it. */
  void close(long inode) {
    Slot slot;
    boolean last;
    synchronized (this) {
      slot = active.get(inode);
      if (slot == null || slot.users == 0) {
        throw new IllegalStateException("inode " + inode + " was closed more often than opened");
      }
      last = --slot.users == 0;
      slot.guards++;
    }
    if (last) {
      slot.file.lastUserLeft();
    }
    releaseGuard(inode);
  }

  /** Forgets the file if it is idle, and otherwise gives it. */
  synchronized Optional<OpenFile> evict(long inode) {
    wake(inode);
    return Optional.ofNullable(active.get(inode)).map(slot -> slot.file);
  }

  synchronized List<OpenFile> active() {
    return active.values().stream().map(slot -> slot.file).toList();
  }

  EvictionGuard evictionGuard(long inode) {
    return new EvictionGuard() {
      @Override
      public void acquire() {
        synchronized (OpenFiles.this) {
          activate(inode).guards++;
        }
      }

      @Override
      public void release() {
        releaseGuard(inode);
      }
    };
  }

  private Slot activate(long inode) {
    Slot slot = active.get(inode);
    if (slot == null) {
      Slot woken = wake(inode);
      slot = woken != null ? woken : new Slot(new OpenFile(resources, this, inode));
      active.put(inode, slot);
    }
    return slot;
  }

  private @Nullable Slot wake(long inode) {
    Slot slot = idle.remove(inode);
    idleBytes -= slot == null ? 0 : slot.idleBytes;
    return slot;
  }

  private synchronized void releaseGuard(long inode) {
    Slot slot = Objects.requireNonNull(active.get(inode));
    if (--slot.guards > 0 || slot.users > 0) {
      return;
    }
    active.remove(inode);
    slot.idleBytes = slot.file.heapBytes();
    idleBytes += slot.idleBytes;
    idle.put(inode, slot);
    while (idleBytes > idleLimitBytes) {
      wake(idle.keySet().iterator().next());
    }
  }
}
