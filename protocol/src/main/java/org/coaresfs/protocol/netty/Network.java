package org.coaresfs.protocol.netty;

import io.netty.buffer.PooledByteBufAllocator;
import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.handler.flush.FlushConsolidationHandler;
import io.netty.handler.ssl.SslHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.security.cert.CertificateParsingException;
import java.security.cert.X509Certificate;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLPeerUnverifiedException;
import org.coaresfs.protocol.codec.MalformedException;
import org.coaresfs.protocol.security.Credentials;
import org.coaresfs.protocol.security.Role;

/** The network threads of a process, and the limits of its connections. Thread-safe. */
public final class Network implements AutoCloseable {
  /** The largest frame, unless a process is started with another limit. */
  public static final int DEFAULT_MAX_FRAME_BYTES = 8 << 20;

  private final EventLoopGroup loops;
  private final int maxFrameBytes;
  private final Optional<Credentials> tls;

  /** One thread for every two cores, up to four, and the default frame limit. */
  public Network() {
    this(DEFAULT_MAX_FRAME_BYTES, Optional.empty());
  }

  /** With credentials, every connection in either direction is mutual TLS. */
  public Network(int maxFrameBytes, Optional<Credentials> tls) {
    this(
        Math.max(1, Math.min(4, Runtime.getRuntime().availableProcessors() / 2)),
        maxFrameBytes,
        tls);
  }

  public Network(int threads, int maxFrameBytes) {
    this(threads, maxFrameBytes, Optional.empty());
  }

  private Network(int threads, int maxFrameBytes, Optional<Credentials> tls) {
    this.tls = tls;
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
  void prepare(Channel channel, boolean calling, FrameReader reader) {
    channel
        .config()
        .setAllocator(PooledByteBufAllocator.DEFAULT)
        .setRecvByteBufAllocator(
            new AdaptiveRecvByteBufAllocator(2 << 10, 16 << 10, 512 << 10).maxMessagesPerRead(8));
    channel.config().setOption(ChannelOption.TCP_NODELAY, true);
    channel.config().setOption(ChannelOption.SO_KEEPALIVE, true);
    tls.ifPresent(own -> channel.pipeline().addLast(new SslHandler(own.newEngine(calling))));
    // Requests made together, by any threads, leave in one system call.
    channel.pipeline().addLast(new FlushConsolidationHandler(64, true), reader);
  }

  /**
   * The time until the next multiple of a period, so that all connections' timers share a wake-up.
   */
  static long nanosUntilBeat(long periodNanos) {
    return periodNanos - Math.floorMod(System.nanoTime(), periodNanos);
  }

  /** Without TLS, whoever reaches the port may do anything. */
  static Role roleOfPeer(Channel channel) {
    SslHandler tls = channel.pipeline().get(SslHandler.class);
    try {
      return tls == null
          ? Role.NODE
          : Role.of((X509Certificate) tls.engine().getSession().getPeerCertificates()[0]);
    } catch (SSLPeerUnverifiedException | CertificateParsingException e) {
      throw new MalformedException("the peer's certificate cannot be read", e);
    }
  }

  /** Closes every connection that is still open. */
  @Override
  public void close() {
    loops.shutdownGracefully(0, 2, TimeUnit.SECONDS).awaitUninterruptibly(5, TimeUnit.SECONDS);
  }
}
