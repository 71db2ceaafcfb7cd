package org.coaresfs.fuse.lowlevel;

import static org.coaresfs.fuse.lowlevel.Arguments.handle;
import static org.coaresfs.fuse.lowlevel.Arguments.string;

import com.kenai.jffi.MemoryIO;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.coaresfs.fuse.lowlevel.Operations.Created;
import org.coaresfs.fuse.lowlevel.Operations.Locking;
import org.coaresfs.fuse.lowlevel.Operations.Opened;
import org.coaresfs.fuse.lowlevel.Operations.Pending;
import org.coaresfs.fuse.lowlevel.Operations.Range;
import org.coaresfs.fuse.lowlevel.Operations.Write;
import org.coaresfs.protocol.codec.Bytes;
import ru.serce.jnrfuse.struct.FileStat;

/** Turns each upcall's arguments, in the order of {@code fuse_lowlevel.h}, into an operation. */
final class Upcalls {
  private final Libfuse.Fuse fuse;
  private final UpcallTable table;
  private final Interrupts interrupts;

  private Upcalls(Libfuse.Fuse fuse, UpcallTable table, Interrupts interrupts) {
    this.fuse = fuse;
    this.table = table;
    this.interrupts = interrupts;
  }

  static UpcallTable bind(
      Libfuse.Fuse fuse,
      Operations operations,
      Interrupts interrupts,
      Optional<CallListener> listener) {
    Upcalls upcalls =
        new Upcalls(fuse, new UpcallTable(fuse, operations.errno(), listener), interrupts);
    upcalls.bindLookups(operations.names());
    upcalls.bindNames(operations.names());
    upcalls.bindAttributes(operations.attributes());
    upcalls.bindHandles(operations.files());
    upcalls.bindData(operations.files());
    upcalls.bindDirectories(operations.directories());
    upcalls.bindLocks(operations.locks());
    return upcalls.table;
  }

  private void bindLookups(Operations.Names names) {
    table.on(Slot.LOOKUP, (call, a) -> call.reply(names.lookup(call.caller(), a[0], string(a[1]))));
    table.on(Slot.READLINK, (call, a) -> call.reply(names.readlink(a[0])));
    table.on(
        Slot.FORGET,
        (call, a) -> {
          names.forget(a[0], a[1]);
          fuse.fuse_reply_none(call.request());
        });
    table.on(
        Slot.FORGET_MULTI,
        (call, a) -> {
          MemoryIO memory = MemoryIO.getInstance();
          for (long i = 0; i < a[0]; i++) {
            long item = a[1] + i * Layout.FORGET_BYTES;
            names.forget(memory.getLong(item), memory.getLong(item + Layout.FORGET_COUNT));
          }
          fuse.fuse_reply_none(call.request());
        });
  }

  private void bindNames(Operations.Names names) {
    table.on(
        Slot.MKNOD,
        (call, a) -> call.reply(names.mknod(call.caller(), a[0], string(a[1]), (int) a[2], a[3])));
    table.on(
        Slot.MKDIR,
        (call, a) ->
            call.reply(
                names.mknod(call.caller(), a[0], string(a[1]), FileStat.S_IFDIR | (int) a[2], 0)));
    table.on(
        Slot.SYMLINK,
        (call, a) -> call.reply(names.symlink(call.caller(), a[1], string(a[2]), string(a[0]))));
    table.on(
        Slot.LINK, (call, a) -> call.reply(names.link(call.caller(), a[0], a[1], string(a[2]))));
    onAction(Slot.UNLINK, (call, a) -> names.unlink(call.caller(), a[0], string(a[1])));
    onAction(Slot.RMDIR, (call, a) -> names.rmdir(call.caller(), a[0], string(a[1])));
    onAction(
        Slot.RENAME,
        (call, a) ->
            names.rename(call.caller(), a[0], string(a[1]), a[2], string(a[3]), (int) a[4]));
  }

  private void bindAttributes(Operations.Attributes attributes) {
    table.on(Slot.GETATTR, (call, a) -> call.reply(attributes.getattr(a[0], handle(a[1]))));
    table.on(
        Slot.SETATTR,
        (call, a) ->
            call.reply(
                attributes.setattr(
                    call.caller(), a[0], handle(a[3]), Arguments.changes(a[1], (int) a[2]))));
    table.on(
        Slot.GETXATTR, (call, a) -> call.replyXattr(attributes.getxattr(a[0], string(a[1])), a[2]));
    table.on(
        Slot.LISTXATTR,
        (call, a) -> call.replyXattr(terminated(attributes.listxattr(call.caller(), a[0])), a[1]));
    onAction(
        Slot.SETXATTR,
        (call, a) ->
            attributes.setxattr(
                call.caller(), a[0], string(a[1]), Arguments.bytes(a[2], a[3]), (int) a[4]));
    onAction(
        Slot.REMOVEXATTR, (call, a) -> attributes.removexattr(call.caller(), a[0], string(a[1])));
    table.on(
        Slot.STATFS,
        (call, a) ->
            fuse.fuse_reply_statfs(call.request(), call.outbox().capacity(attributes.statfs())));
  }

  private void bindHandles(Operations.Files files) {
    table.on(
        Slot.OPEN,
        (call, a) -> {
          Opened opened = files.open(call.caller(), a[0], Arguments.openFlags(a[1]));
          fuse.fuse_reply_open(call.request(), Arguments.opened(a[1], opened));
        });
    table.on(
        Slot.CREATE,
        (call, a) -> {
          Created created =
              files.create(
                  call.caller(), a[0], string(a[1]), (int) a[2], Arguments.openFlags(a[3]));
          fuse.fuse_reply_create(
              call.request(),
              call.outbox().entry(created.entry()),
              Arguments.opened(a[3], created.opened()));
        });
    onAction(Slot.FLUSH, (call, a) -> files.flush(handle(a[1]), Arguments.lockOwner(a[1])));
    onAction(Slot.FSYNC, (call, a) -> files.fsync(handle(a[2])));
    onAction(Slot.RELEASE, (call, a) -> files.release(handle(a[1])));
  }

  private void bindData(Operations.Files files) {
    table.on(
        Slot.READ,
        (call, a) -> {
          ByteBuffer data = call.outbox().data(a[1]);
          files.read(call.caller(), handle(a[3]), a[2], data, () -> call.replyFilled(data));
        });
    table.on(
        Slot.WRITE,
        (call, a) -> {
          ByteBuffer data = Outbox.view(a[1], (int) a[2]);
          if (Arguments.isWriteBack(a[4])) {
            files.writeBack(handle(a[4]), a[3], data);
            fuse.fuse_reply_write(call.request(), a[2]);
            return;
          }
          Write write =
              new Write(a[3], data, Arguments.openFlags(a[4]), call.isUnprivilegedWrite());
          replyLater(
              call,
              files.write(call.caller(), handle(a[4]), write),
              done -> fuse.fuse_reply_write(call.request(), a[2]));
        });
    onAction(
        Slot.FALLOCATE,
        (call, a) -> files.fallocate(call.caller(), handle(a[4]), (int) a[1], a[2], a[3]));
    table.on(
        Slot.COPY_FILE_RANGE,
        (call, a) -> {
          // The reply counts in 32 bits.
          long length = Math.min(a[6], 1 << 30);
          long copied =
              files.copyFileRange(call.caller(), handle(a[2]), a[1], handle(a[5]), a[4], length);
          fuse.fuse_reply_write(call.request(), copied);
        });
    table.on(
        Slot.LSEEK,
        (call, a) ->
            replyLater(
                call,
                files.lseek(handle(a[3]), a[1], (int) a[2]),
                found -> fuse.fuse_reply_lseek(call.request(), found)));
  }

  /** There is no {@code fsyncdir}: a change to a directory is durable when it returns. */
  private void bindDirectories(Operations.Directories directories) {
    table.on(
        Slot.OPENDIR,
        (call, a) -> {
          Opened opened = new Opened(directories.opendir(call.caller(), a[0]), false, false);
          fuse.fuse_reply_open(call.request(), Arguments.opened(a[1], opened));
        });
    table.on(
        Slot.READDIRPLUS,
        (call, a) -> {
          ByteBuffer data = call.outbox().data(Math.min(a[1], Handshake.MAX_TRANSFER_BYTES));
          directories.readdirplus(handle(a[3]), a[2], call.listing(data));
          call.replyFilled(data);
        });
    onAction(Slot.RELEASEDIR, (call, a) -> directories.releasedir(handle(a[1])));
  }

  private void bindLocks(Operations.Locks locks) {
    table.on(
        Slot.GETLK,
        (call, a) -> {
          Optional<Range> obstacle =
              locks.getlk(locking(a[1], false, Arguments.range(a[2]), false));
          fuse.fuse_reply_lock(call.request(), Arguments.obstacle(a[2], obstacle));
        });
    table.on(
        Slot.SETLK,
        (call, a) ->
            setLock(call, locks, locking(a[1], false, Arguments.range(a[2]), (int) a[3] != 0)));
    table.on(
        Slot.FLOCK,
        (call, a) -> {
          Range range = Arguments.wholeFile((int) a[2], call.caller().threadId());
          setLock(call, locks, locking(a[1], true, range, (a[2] & Arguments.LOCK_NB) == 0));
        });
  }

  private void setLock(Call call, Operations.Locks locks, Locking locking) throws IOException {
    Pending pending = locks.setlk(locking);
    if (locking.mayWait() && !pending.outcome().isDone()) {
      interrupts.watchLockWait(call.header().unique(), pending);
    }
    replyLater(call, pending.outcome(), done -> call.replyOk());
  }

  /** The reply comes from whichever thread completes the outcome, so it cannot use the outbox. */
  private <T> void replyLater(Call call, CompletableFuture<T> outcome, Consumer<T> reply) {
    outcome.whenComplete(
        (value, failure) -> {
          if (failure == null) {
            reply.accept(value);
          } else {
            fuse.fuse_reply_err(call.request(), table.errnoOf(failure));
          }
        });
  }

  private void onAction(Slot slot, UpcallTable.Handler action) {
    table.on(
        slot,
        (call, a) -> {
          action.handle(call, a);
          call.replyOk();
        });
  }

  private static Locking locking(long fileInfo, boolean flock, Range range, boolean mayWait) {
    return new Locking(handle(fileInfo), Arguments.lockOwner(fileInfo), flock, range, mayWait);
  }

  private static Bytes terminated(List<Bytes> names) {
    ByteArrayOutputStream list = new ByteArrayOutputStream();
    for (Bytes name : names) {
      list.write(name.array(), name.offset(), name.length());
      list.write(0);
    }
    return Bytes.wrap(list.toByteArray());
  }
}
