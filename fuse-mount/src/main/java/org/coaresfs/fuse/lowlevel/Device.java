package org.coaresfs.fuse.lowlevel;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import ru.serce.jnrfuse.ErrorCodes;

/** A mounted libfuse session, and the kernel's device behind it. Thread-safe. */
record Device(Libfuse library, long session) {
  private static final int NOTIFY_PRUNE = 9;

  /** A count, and room for later use. */
  private static final int PRUNE_HEADER_BYTES = 16;

  /** Waits for a request, and returns false once the file system has been unmounted. */
  boolean receive(Inbox into) throws IOException {
    while (true) {
      int result = library.fuse.fuse_session_receive_buf(session, into.address());
      if (result >= 0) {
        return result > 0;
      }
      if (result != -ErrorCodes.EINTR() && result != -ErrorCodes.EAGAIN()) {
        throw new IOException("reading /dev/fuse failed with errno " + -result + "; mount again");
      }
    }
  }

  /** Has libfuse parse the request and make the upcall, on this thread. */
  void process(Inbox request) {
    library.fuse.fuse_session_process_buf(session, request.address());
  }

  /** Older versions of libfuse lack this notification. One has its code where an error would be. */
  void prune(long inode) {
    ByteBuffer body =
        ByteBuffer.allocate(PRUNE_HEADER_BYTES + Long.BYTES).order(ByteOrder.nativeOrder());
    answer(0, -NOTIFY_PRUNE, body.putInt(0, 1).putLong(PRUNE_HEADER_BYTES, inode).array());
  }

  /** Answers a request that libfuse has not seen. Gives whether the kernel took the answer. */
  boolean answer(long unique, int errno, byte[] body) {
    ByteBuffer reply =
        ByteBuffer.allocate(Layout.OUT_BYTES + body.length).order(ByteOrder.nativeOrder());
    reply.putInt(reply.capacity()).putInt(-errno).putLong(unique).put(body);
    int descriptor = library.fuse.fuse_session_fd(session);
    return library.libc.write(descriptor, reply.array(), reply.capacity()) == reply.capacity();
  }
}
