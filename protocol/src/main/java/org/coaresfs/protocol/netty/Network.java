package org.coaresfs.protocol.netty;

import io.netty.buffer.PooledByteBufAllocator;
import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.handler.flush.FlushConsolidationHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.concurrent.TimeUnit;

/** The network threads of a process, and the limits of its connections. Thread-safe. */
public final class Network implements AutoCloseable {
  /** The largest frame, unless a process is started with another limit. */
  public static final int DEFAULT_MAX_FRAME_BYTES = 8 << 20;

  private final EventLoopGroup loops;
  private final int maxFrameBytes;

  /** One thread for every two cores, up to four, and the default frame limit. */
  public Network() {
    this(DEFAULT_MAX_FRAME_BYTES);
  }

  public Network(int maxFrameBytes) {
    this(Math.max(1, Math.min(4, Runtime.getRuntime().availableProcessors() / 2)), maxFrameBytes);
  }

  public Network(int threads, int maxFrameBytes) {
    this.loops =
        new MultiThreadIoEventLoopGroup(
            threads, new DefaultThreadFactory("network", true), EpollIoHandler.newFactory());
    this.maxFrameBytes = maxFrameBytes;
  }

  EventLoopGroup loops() {
    return loops;
  }

  int maxFrameBytes() {
    return maxFrameBytes;
  }

  /** Sets up a connection, at either end. */
  void prepare(Channel channel, FrameReader reader) {
    channel
        .config()
        .setAllocator(PooledByteBufAllocator.DEFAULT)
        .setRecvByteBufAllocator(
            new AdaptiveRecvByteBufAllocator(2 << 10, 16 << 10, 512 << 10).maxMessagesPerRead(8));
    channel.config().setOption(ChannelOption.TCP_NODELAY, true);
    channel.config().setOption(ChannelOption.SO_KEEPALIVE, true);
    // Requests made together, by any threads, leave in one system call.
    channel.pipeline().addLast(new FlushConsolidationHandler(64, true), reader);
  }

  /** Closes every connection that is still open. */
  @Override
  public void close() {
    loops.shutdownGracefully(0, 2, TimeUnit.SECONDS).awaitUninterruptibly(5, TimeUnit.SECONDS);
  }
}
