package org.coaresfs.fuse.lowlevel;

import com.kenai.jffi.MemoryIO;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.coaresfs.protocol.codec.Bytes;

/**
 * One mount, from {@code mount(2)} to the kernel's last request. Thread-safe. The native session is
 * never freed: workers and late replies may still use it, and it is small.
 */
public final class FuseSession implements KernelCaches {
  /** Each takes up to 2 MiB of buffers. */
  public static final int DEFAULT_MAX_WORKERS = 64;

  private static final int FIRST_VERSIONED = 317;
  private static final MemoryIO MEMORY = MemoryIO.getInstance();

  /** The closures of every session so far, which libfuse may call for as long as it exists. */
  private static final List<UpcallTable> TABLES = new CopyOnWriteArrayList<>();

  private final Libfuse library;
  private final Path point;
  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private volatile long session;
  private volatile boolean mapsDirectHandles;
  private volatile boolean prunes;
  private volatile boolean awaitsWriteBacks;
  private volatile Optional<Controls> controls = Optional.empty();
  private volatile Optional<MountTable.Mount> mounted = Optional.empty();

  /** A session for a real path from {@link MountPoint#check}. */
  public FuseSession(Path point) throws IOException {
    this.library = Libfuse.load();
    this.point = point;
  }

  /**
   * Mounts, and starts to serve. Call it once.
   *
   * @param options for libfuse and the kernel, such as "ro" or "fsname=x"
   */
  public void mount(
      Operations operations, List<String> options, int maxWorkers, Optional<CallListener> listener)
      throws IOException {
    LibraryLog.install(library);
    Interrupts interrupts = new Interrupts();
    UpcallTable table = Upcalls.bind(library.fuse, operations, interrupts, listener);
    TABLES.add(table);
    session = newSession(table, options);
    MountPoint.clearDead(point);
    if (session == 0
        || library.fuse.fuse_session_mount(session, Libfuse.cString(point.toString())) != 0) {
      throw new IOException(
          "cannot mount "
              + point
              + " ("
              + LibraryLog.last().orElse("fusermount3 refused")
              + "); mount as root, or give the container CAP_SYS_ADMIN");
    }
    mounted = MountTable.top(point);
    Device device = new Device(library, session);
    try {
      shakeHands(device);
    } catch (IOException e) {
      unmount();
      throw e;
    }
    mounted.ifPresent(MountPoint::raiseReadAhead);
    mounted.ifPresent(this::takeControls);
    serve(device, interrupts, new Workers(device, interrupts, maxWorkers));
  }

  /** Completes when the mount is gone and the last of its files is closed. */
  public CompletableFuture<Void> ended() {
    return ended;
  }

  /** Takes the mount out of the tree, if it is still there. Open files go on being served. */
  public void unmount() throws IOException {
    if (mounted.isPresent() && mounted.equals(MountTable.top(point))) {
      MountPoint.unmount(point);
    }
    mounted = Optional.empty();
  }

  @Override
  public void dropAttributes(long inode) {
    // It fails only if the kernel does not know the inode, and so has nothing to drop.
    library.fuse.fuse_lowlevel_notify_inval_inode(session, inode, -1, 0);
  }

  @Override
  public void dropPages(long inode, long offset, long length) {
    library.fuse.fuse_lowlevel_notify_inval_inode(session, inode, offset, length);
  }

  @Override
  public boolean holds(long inode) {
    return library.fuse.fuse_lowlevel_notify_inval_inode(session, inode, -1, 0) == 0;
  }

  @Override
  public boolean prunes() {
    return prunes;
  }

  @Override
  public void prune(long inode) {
    new Device(library, session).prune(inode);
  }

  @Override
  public void dropName(long directory, Bytes name) {
    library.fuse.fuse_lowlevel_notify_inval_entry(
        session,
        directory,
        ByteBuffer.allocate(name.length() + 1).put(name.asBuffer()).array(),
        name.length());
  }

  @Override
  public boolean flushesBeforeDirectWrites() {
    return mapsDirectHandles;
  }

  @Override
  public boolean awaitsWriteBacks() {
    return awaitsWriteBacks;
  }

  @Override
  public OptionalInt unanswered() throws IOException {
    Optional<Controls> known = controls;
    return known.isPresent() ? OptionalInt.of(known.get().unanswered()) : OptionalInt.empty();
  }

  private void takeControls(MountTable.Mount mount) {
    try {
      Controls taken = Controls.of(library.libc, mount, ended);
      controls = Optional.of(taken);
      Watchdog.guard(taken, ended);
    } catch (IOException e) {
      Watchdog.warnOfLack(e);
    }
  }

  private void serve(Device device, Interrupts interrupts, Workers workers) {
    Thread watcher =
        new DaemonThreads("fuse-interrupts").newThread(() -> interrupts.watch(workers, device));
    watcher.start();
    workers
        .ended()
        .whenComplete(
            (done, failure) -> {
              watcher.interrupt();
              if (failure == null) {
                // The kernel may give the device number to the next mount.
                mounted = Optional.empty();
                ended.complete(null);
              } else {
                ended.completeExceptionally(failure);
              }
            });
    workers.start();
  }

  /** libfuse sees the request too. The kernel drops its reply, which comes second. */
  private void shakeHands(Device device) throws IOException {
    try (Inbox inbox = new Inbox()) {
      if (!device.receive(inbox) || inbox.header().opcode() != Layout.OPCODE_INIT) {
        throw new IOException("the mount was removed as it began; mount again");
      }
      ByteBuffer request = Outbox.view(inbox.body(), Layout.INIT_OUT_BYTES);
      byte[] reply = Handshake.reply(request.order(ByteOrder.nativeOrder()));
      prunes = Handshake.prunes(request);
      awaitsWriteBacks = Handshake.awaitsWriteBacks(request);
      mapsDirectHandles = Handshake.mapsDirectHandles(request);
      if (!device.answer(inbox.header().unique(), 0, reply)) {
        throw new IOException("the kernel refused the FUSE handshake; see dmesg");
      }
      device.process(inbox);
    }
  }

  private long newSession(UpcallTable table, List<String> options) {
    List<String> words = new ArrayList<>(List.of("coaresfs"));
    options.forEach(option -> words.add("-o" + option.replace("\\", "\\\\").replace(",", "\\,")));
    long vector = Outbox.allocate((words.size() + 1) * Long.BYTES);
    for (int i = 0; i < words.size(); i++) {
      byte[] word = Libfuse.cString(words.get(i));
      long copy = Outbox.allocate(word.length);
      MEMORY.putByteArray(copy, word, 0, word.length);
      MEMORY.putLong(vector + (long) i * Long.BYTES, copy);
    }
    long args = Outbox.allocate(Layout.ARGS_BYTES);
    MEMORY.putInt(args + Layout.ARGS_COUNT, words.size());
    MEMORY.putLong(args + Layout.ARGS_VECTOR, vector);
    if (library.fuse.fuse_version() < FIRST_VERSIONED) {
      return library.fuse.fuse_session_new(args, table.address(), Slot.tableBytes(), 0);
    }
    long unknownVersion = Outbox.allocate(4 * Integer.BYTES);
    return library.fuse.fuse_session_new_versioned(
        args, table.address(), Slot.tableBytes(), unknownVersion, 0);
  }
}
