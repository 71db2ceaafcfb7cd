package org.coaresfs.fuse.lowlevel;

import com.kenai.jffi.MemoryIO;
import java.io.IOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A thread that takes requests from the kernel and serves them itself. Its lock guards what it
 * serves, so that an interrupt meant for one request never reaches the next.
 */
final class Worker extends Thread {
  /** A request that is being served. */
  record Serving(Header header, Slot slot, long sinceNanos) {}

  private final Device device;
  private final Workers pool;
  private final Interrupts interrupts;
  private final Inbox inbox = new Inbox();
  private final Outbox outbox = new Outbox();
  private final Object lock = new Object();
  private @Nullable Serving serving;

  Worker(Device device, Workers pool, Interrupts interrupts) {
    super("fuse-worker");
    setDaemon(true);
    this.device = device;
    this.pool = pool;
    this.interrupts = interrupts;
  }

  @Override
  public void run() {
    try (inbox;
        outbox) {
      boolean wanted = true;
      while (wanted && device.receive(inbox)) {
        wanted = dispatch();
      }
      pool.left(this, !wanted);
    } catch (IOException | RuntimeException | Error e) {
      pool.failed(this, e);
    }
  }

  /** Called from the upcall. */
  Call enter(Slot slot, long request) {
    Header header = inbox.header();
    synchronized (lock) {
      serving = new Serving(header, slot, System.nanoTime());
    }
    return new Call(device.library().fuse, request, header, inbox, outbox);
  }

  Optional<Serving> serving() {
    synchronized (lock) {
      return Optional.ofNullable(serving);
    }
  }

  void interruptIfServing(long unique) {
    synchronized (lock) {
      if (serving != null && serving.header().unique() == unique) {
        interrupt();
      }
    }
  }

  /** Gives whether this worker is still wanted. */
  private boolean dispatch() {
    Header header = inbox.header();
    if (header.opcode() == Layout.OPCODE_INTERRUPT) {
      interrupts.arrived(MemoryIO.getInstance().getLong(inbox.body()));
    } else if (header.neverBlocks()) {
      process();
    } else if (pool.admit(header, inbox)) {
      do {
        process();
      } while (pool.takeBacklog(inbox));
      return pool.rest();
    }
    return true;
  }

  private void process() {
    device.process(inbox);
    synchronized (lock) {
      serving = null;
      Thread.interrupted();
    }
  }
}
