package org.coaresfs.protocol.netty;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.zip.CRC32C;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.MalformedException;
import org.jspecify.annotations.Nullable;

/**
 * Greets the peer, and cuts what it sends into checked frames, each in an array of its own. Bad
 * bytes close the connection. Its state belongs to the connection's event loop.
 */
abstract class FrameReader extends ChannelInboundHandlerAdapter {
  private static final int TLS_ALERT = 21;
  private static final int TLS_HANDSHAKE = 22;

  private final int maxFrameBytes;
  private final ByteBuffer header = ByteBuffer.allocate(Frames.HEADER_BYTES);

  /** What has arrived but was not taken yet. Reading stops while there is any. */
  private final Deque<ByteBuf> unread = new ArrayDeque<>();

  private boolean greeted;
  private boolean draining;
  private byte @Nullable [] body;
  private int filled;
  private long lastReadNanos = System.nanoTime();

  FrameReader(int maxFrameBytes) {
    this.maxFrameBytes = maxFrameBytes;
  }

  /** Whether there is room for a frame now. If not, call {@link #drain} when there may be. */
  abstract boolean admit(int frameBytes);

  abstract void onFrame(Bytes frame);

  /** The connection is being closed for this reason. */
  abstract void onBroken(Throwable reason);

  int maxFrameBytes() {
    return maxFrameBytes;
  }

  long lastReadNanos() {
    return lastReadNanos;
  }

  boolean isGreeted() {
    return greeted;
  }

  /** Whether the peer owes the rest of its greeting or of an admitted frame. */
  boolean isMidFrame() {
    return !greeted || body != null;
  }

  @Override
  public void channelActive(ChannelHandlerContext context) {
    context.writeAndFlush(Frames.greeting(), context.voidPromise());
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    lastReadNanos = System.nanoTime();
    unread.add((ByteBuf) message);
    drain(context.channel());
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    onBroken(cause);
    context.close();
  }

  @Override
  public void handlerRemoved(ChannelHandlerContext context) {
    unread.forEach(ByteBuf::release);
    unread.clear();
  }

  /** Hands on the frames that have arrived, for as long as they are admitted. */
  final void drain(Channel channel) {
    if (draining) {
      return;
    }
    draining = true;
    try {
      while (channel.isOpen() && !unread.isEmpty() && take(unread.element())) {
        if (!unread.isEmpty() && !unread.element().isReadable()) {
          unread.remove().release();
        }
      }
      channel.config().setAutoRead(unread.isEmpty());
    } catch (MalformedException e) {
      onBroken(e);
      channel.close();
    } finally {
      draining = false;
    }
  }

  /** Takes some of the bytes, unless they belong to a frame that has to wait. */
  private boolean take(ByteBuf in) {
    if (header.hasRemaining()) {
      int count = Math.min(header.remaining(), in.readableBytes());
      in.readBytes(header.array(), header.position(), count);
      header.position(header.position() + count);
      if (!header.hasRemaining()) {
        checkHeader();
      }
      return true;
    }
    if (body == null) {
      if (!admit(header.getInt(0))) {
        return false;
      }
      lastReadNanos = System.nanoTime();
      body = new byte[header.getInt(0)];
      filled = 0;
    }
    byte[] frame = body;
    int count = Math.min(frame.length - filled, in.readableBytes());
    in.readBytes(frame, filled, count);
    filled += count;
    if (filled == frame.length) {
      finish(frame);
    }
    return true;
  }

  private void checkHeader() {
    int first = header.getInt(0);
    if (greeted) {
      if (first < 1 || first > maxFrameBytes) {
        throw new MalformedException(
            "a frame of " + first + " bytes is outside the limit of " + maxFrameBytes);
      }
    } else if (first >>> 24 == TLS_ALERT || first >>> 24 == TLS_HANDSHAKE) {
      throw new MalformedException(
          "the peer uses TLS; give a certificate of its volume with --tls, or -o tls=");
    } else if (first != Frames.MAGIC) {
      throw new MalformedException("the peer does not speak the CoaresFS protocol");
    } else if (header.getInt(4) != Frames.WIRE_VERSION) {
      throw new MalformedException(
          "the peer speaks wire version %d and this release %d; upgrade the older one"
              .formatted(header.getInt(4), Frames.WIRE_VERSION));
    } else {
      greeted = true;
      header.clear();
    }
  }

  private void finish(byte[] frame) {
    CRC32C checksum = new CRC32C();
    checksum.update(frame);
    if ((int) checksum.getValue() != header.getInt(4)) {
      throw new MalformedException("a frame failed its checksum");
    }
    header.clear();
    body = null;
    onFrame(Bytes.wrap(frame));
  }
}
