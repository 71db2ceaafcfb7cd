package org.coaresfs.fuse.lowlevel;

import com.kenai.jffi.MemoryIO;
import org.coaresfs.protocol.codec.Bytes;

/** A {@code struct fuse_buf}, whose memory libfuse allocates at first use. One thread owns it. */
final class Inbox implements AutoCloseable {
  private static final MemoryIO MEMORY = MemoryIO.getInstance();

  /** More than any version of the struct takes. */
  private static final int STRUCT_BYTES = 128;

  private final long address = Outbox.allocate(STRUCT_BYTES);

  long address() {
    return address;
  }

  Header header() {
    return Header.at(memory());
  }

  /** Where the request's arguments begin. */
  long body() {
    return memory() + Layout.IN_BYTES;
  }

  Bytes copy() {
    return Arguments.bytes(memory(), MEMORY.getLong(address + Layout.BUF_SIZE));
  }

  /** Takes a request that another inbox received. This one must have received one before. */
  void load(Bytes request) {
    MEMORY.putByteArray(memory(), request.array(), request.offset(), request.length());
    MEMORY.putLong(address + Layout.BUF_SIZE, request.length());
  }

  @Override
  public void close() {
    MEMORY.freeMemory(memory());
    MEMORY.freeMemory(address);
  }

  private long memory() {
    return MEMORY.getLong(address + Layout.BUF_MEMORY);
  }
}
