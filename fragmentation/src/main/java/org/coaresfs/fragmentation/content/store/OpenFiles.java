package org.coaresfs.fragmentation.content.store;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.coaresfs.fragmentation.content.FileContent;
import org.coaresfs.fragmentation.content.commit.FileRegister;
import org.coaresfs.fragmentation.content.resources.EvictionGuard;
import org.coaresfs.fragmentation.content.resources.SharedResources;
import org.jspecify.annotations.Nullable;

/**
 * The one state object of each inode: those at work, and as many recently used ones as fit. That
 * goes for open files too, whose state is rebuilt from the nodes if it had to make room. Its
 * monitor guards the maps and slots, and no other monitor is taken under it.
 */
final class OpenFiles {
  /** A call on a file, during which its state stays. */
  record Use(OpenFiles files, long inode, OpenFile file) implements AutoCloseable {
    @Override
    public void close() {
      files.releaseGuard(inode);
      files.makeRoom();
    }
  }

  private static final class Slot {
    private @Nullable OpenFile file;
    private FileRegister.@Nullable Trace trace;
    private int users;
    private int guards;
    private long guardsEver;
  }

  /** Roughly what all layers of a mount keep of an open file whose state has made room. */
  private static final int BYTES_PER_OPEN_FILE = 2048;

  private static final int FILES_PER_LOAN = 1024;

  private final SharedResources resources;
  private final Map<Long, Slot> active = new LinkedHashMap<>();

  /** Of those that are open, and which no call or timer is working on. */
  private final UnusedFiles resting;

  /** Of those that are closed. None of these has changes. */
  private final UnusedFiles idle;

  OpenFiles(SharedResources resources, long restingLimitBytes, long idleLimitBytes) {
    this.resources = resources;
    this.resting = new UnusedFiles(restingLimitBytes);
    this.idle = new UnusedFiles(idleLimitBytes);
  }

  FileContent open(long inode) {
    synchronized (this) {
      activate(inode).users++;
    }
    borrowMemory();
    return new ContentHandle(this, inode);
  }

  synchronized Use use(long inode) {
    Slot slot = guard(inode);
    if (slot.file == null) {
      slot.file = new OpenFile(resources, this, inode);
      if (slot.trace != null) {
        slot.file.register().resume(slot.trace);
      }
    }
    return new Use(this, inode, slot.file);
  }

  /** Ends one use. The last user's write buffer goes with it. */
  void close(long inode) {
    OpenFile left;
    synchronized (this) {
      Slot slot = active.get(inode);
      if (slot == null || slot.users == 0) {
        throw new IllegalStateException("inode " + inode + " was closed more often than opened");
      }
      left = --slot.users == 0 ? slot.file : null;
      guard(inode);
    }
    if (left != null) {
      left.lastUserLeft();
    }
    releaseGuard(inode);
    borrowMemory();
  }

  /** Forgets the file if it is idle, and otherwise gives it. */
  synchronized Optional<OpenFile> evict(long inode) {
    idle.remove(inode);
    return Optional.ofNullable(active.get(inode)).map(slot -> slot.file);
  }

  synchronized List<OpenFile> active() {
    return active.values().stream().flatMap(slot -> Stream.ofNullable(slot.file)).toList();
  }

  EvictionGuard evictionGuard(long inode) {
    return new EvictionGuard() {
      @Override
      public void acquire() {
        guard(inode);
      }

      @Override
      public void release() {
        releaseGuard(inode);
      }
    };
  }

  /** The heap has no room for both a full cache and very many open files. */
  private void borrowMemory() {
    long count;
    synchronized (this) {
      count = active.size();
    }
    resources.blocks().reader().lendCache((count - count % FILES_PER_LOAN) * BYTES_PER_OPEN_FILE);
  }

  private Slot activate(long inode) {
    Slot slot = active.get(inode);
    if (slot == null) {
      slot = new Slot();
      slot.file = idle.remove(inode);
      active.put(inode, slot);
    }
    return slot;
  }

  private synchronized Slot guard(long inode) {
    Slot slot = activate(inode);
    slot.guards++;
    slot.guardsEver++;
    resting.remove(inode);
    return slot;
  }

  private synchronized void releaseGuard(long inode) {
    Slot slot = Objects.requireNonNull(active.get(inode));
    if (--slot.guards > 0) {
      return;
    }
    if (slot.users == 0) {
      active.remove(inode);
    }
    if (slot.file != null) {
      (slot.users == 0 ? idle : resting).add(inode, slot.file);
    }
    while (idle.isOverfull()) {
      idle.remove(idle.oldest());
    }
  }

  /** A file that the nodes could not restore stays, uncounted, until its next call. */
  private void makeRoom() {
    while (true) {
      Slot slot;
      OpenFile file;
      long guardsSeen;
      synchronized (this) {
        if (!resting.isOverfull()) {
          return;
        }
        slot = Objects.requireNonNull(active.get(resting.oldest()));
        file = Objects.requireNonNull(resting.remove(resting.oldest()));
        guardsSeen = slot.guardsEver;
      }
      Optional<FileRegister.Trace> trace = file.retire();
      synchronized (this) {
        if (trace.isPresent() && slot.guardsEver == guardsSeen) {
          slot.file = null;
          slot.trace = trace.get();
        }
      }
    }
  }
}
