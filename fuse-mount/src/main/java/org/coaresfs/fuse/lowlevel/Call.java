package org.coaresfs.fuse.lowlevel;

import com.kenai.jffi.MemoryIO;
import java.nio.ByteBuffer;
import org.coaresfs.fuse.lowlevel.Operations.Entry;
import org.coaresfs.fuse.lowlevel.Operations.Listing;
import org.coaresfs.fuse.lowlevel.Operations.Status;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.protocol.codec.Bytes;

/** One request during its upcall, and the ways to answer it. It stays on its worker's thread. */
record Call(Libfuse.Fuse fuse, long request, Header header, Inbox inbox, Outbox outbox) {
  Operations.Origin caller() {
    return header.caller();
  }

  /** Older versions of libfuse do not pass this flag on. */
  boolean isUnprivilegedWrite() {
    int flags = MemoryIO.getInstance().getInt(inbox.body() + Layout.WRITE_IN_FLAGS);
    return (flags & Layout.WRITE_KILL_SUID) != 0;
  }

  void replyOk() {
    fuse.fuse_reply_err(request, 0);
  }

  void reply(Entry entry) {
    fuse.fuse_reply_entry(request, outbox.entry(entry));
  }

  void reply(Status status) {
    fuse.fuse_reply_attr(request, outbox.status(status), Outbox.seconds(status.timeout()));
  }

  void reply(Bytes data) {
    replyFilled(outbox.data(data.length()).put(data.asBuffer()));
  }

  /** Sends what was put into a buffer from {@link Outbox#data}. */
  void replyFilled(ByteBuffer data) {
    fuse.fuse_reply_buf(request, outbox.dataAddress(), data.position());
  }

  /** A caller with no room asks only for the size. */
  void replyXattr(Bytes value, long room) throws ErrnoException {
    if (room == 0) {
      fuse.fuse_reply_xattr(request, value.length());
    } else if (value.length() > room) {
      throw new ErrnoException(Errno.ERANGE);
    } else {
      reply(value);
    }
  }

  private static int entryBytes(int nameBytes) {
    return Layout.DIRENT_PLUS_NAME + (nameBytes + Long.BYTES - 1) / Long.BYTES * Long.BYTES;
  }

  /** Packs directory entries into a buffer from {@link Outbox#data}. */
  Listing listing(ByteBuffer data) {
    return new Listing() {
      @Override
      public int maxEntries() {
        return data.remaining() / entryBytes(1);
      }

      @Override
      public boolean hasRoomFor(Bytes name) {
        return entryBytes(name.length()) <= data.remaining();
      }

      @Override
      public void add(Bytes name, Entry entry, long nextOffset) {
        long end = outbox.dataAddress() + data.position();
        long taken =
            fuse.fuse_add_direntry_plus(
                request,
                end,
                data.remaining(),
                outbox.name(name),
                outbox.entry(entry),
                nextOffset,
                0);
        data.position(data.position() + (int) taken);
      }
    };
  }
}
