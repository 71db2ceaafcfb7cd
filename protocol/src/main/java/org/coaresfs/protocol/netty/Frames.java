package org.coaresfs.protocol.netty;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.buffer.Unpooled;
import java.util.List;
import java.util.function.Consumer;
import java.util.zip.CRC32C;
import org.coaresfs.protocol.codec.Encoder;
import org.coaresfs.protocol.transport.NodeException;

/** Writes the greeting and the frames that {@link FrameReader} reads. */
final class Frames {
  /** "CRFS". */
  static final int MAGIC = 0x43524653;

  static final int WIRE_VERSION = 1;

  /** The greeting is the magic and the version; a frame's header is its length and its CRC32C. */
  static final int HEADER_BYTES = 8;

  /** What a node's frame holds. A client's always holds a call. */
  static final int REPLY = 1;

  static final int FAILURE = 2;
  static final int ANNOUNCEMENT = 3;
  static final int HEARTBEAT = 4;

  static final int MAX_MESSAGE_CHARS = 2000;
  static final List<NodeException.Kind> FAILURE_KINDS = List.of(NodeException.Kind.values());

  private Frames() {}

  static ByteBuf greeting() {
    return Unpooled.buffer(HEADER_BYTES).writeInt(MAGIC).writeInt(WIRE_VERSION);
  }

  /** A frame that the caller must write or release. */
  static ByteBuf of(Consumer<Encoder> body) {
    ByteBuf frame = PooledByteBufAllocator.DEFAULT.directBuffer(256);
    try {
      body.accept(new Encoder(frame.writerIndex(HEADER_BYTES)));
    } catch (RuntimeException | OutOfMemoryError e) {
      frame.release();
      throw e;
    }
    int length = frame.writerIndex() - HEADER_BYTES;
    CRC32C checksum = new CRC32C();
    checksum.update(frame.nioBuffer(HEADER_BYTES, length));
    return frame.setInt(0, length).setInt(4, (int) checksum.getValue());
  }

  static int bodyBytes(ByteBuf frame) {
    return frame.readableBytes() - HEADER_BYTES;
  }
}
