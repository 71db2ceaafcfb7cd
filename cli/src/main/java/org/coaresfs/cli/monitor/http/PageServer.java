package org.coaresfs.cli.monitor.http;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.ssl.SslHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.coaresfs.protocol.security.Credentials;

/**
 * Serves pages with two threads: one for the sockets, which owns the count of connections, and one
 * that writes the pages, one after another. A connection carries one request.
 */
public final class PageServer implements AutoCloseable {
  static final int MAX_CONNECTIONS = 32;
  static final int MAX_HEADER_BYTES = 8 << 10;
  private static final int MAX_LINE_BYTES = 1 << 10;

  private final EventLoopGroup loop =
      new MultiThreadIoEventLoopGroup(
          1, new DefaultThreadFactory("metrics-network", true), EpollIoHandler.newFactory());
  private final ExecutorService writer =
      new ThreadPoolExecutor(
          1,
          1,
          0,
          TimeUnit.SECONDS,
          new ArrayBlockingQueue<>(MAX_CONNECTIONS),
          new DefaultThreadFactory("metrics", true));
  private final Optional<Credentials> tls;
  private final Duration connectionLife;
  private final Map<String, Supplier<Page>> pages;
  private final Channel listener;
  private int connections;

  /**
   * Starts to serve the pages by their paths.
   *
   * @param tls with which every caller needs a certificate of the same authority
   * @param connectionLife after which a connection is closed, however far it has come
   */
  public PageServer(
      InetSocketAddress address,
      Optional<Credentials> tls,
      Duration connectionLife,
      Map<String, Supplier<Page>> pages)
      throws IOException {
    this.tls = tls;
    this.connectionLife = connectionLife;
    this.pages = new TreeMap<>(pages);
    ChannelFuture bound =
        new ServerBootstrap()
            .group(loop)
            .channel(EpollServerSocketChannel.class)
            .option(ChannelOption.SO_REUSEADDR, true)
            .childHandler(
                new ChannelInitializer<Channel>() {
                  @Override
                  protected void initChannel(Channel channel) {
                    accept(channel);
                  }
                })
            .bind(address)
            .awaitUninterruptibly();
    listener = bound.channel();
    if (!bound.isSuccess()) {
      close();
      throw new IOException(
          String.valueOf(bound.cause().getMessage()).replaceFirst(".*failed[^:]*: ", ""),
          bound.cause());
    }
  }

  int port() {
    return ((InetSocketAddress) listener.localAddress()).getPort();
  }

  private void accept(Channel channel) {
    if (connections == MAX_CONNECTIONS) {
      channel.close();
      return;
    }
    connections++;
    Future<?> deadline =
        channel
            .eventLoop()
            .schedule(() -> channel.close(), connectionLife.toMillis(), TimeUnit.MILLISECONDS);
    channel
        .closeFuture()
        .addListener(
            closed -> {
              connections--;
              deadline.cancel(false);
            });
    tls.ifPresent(own -> channel.pipeline().addLast(new SslHandler(own.newEngine(false))));
    HttpDecoderConfig limits =
        new HttpDecoderConfig()
            .setMaxInitialLineLength(MAX_LINE_BYTES)
            .setMaxHeaderSize(MAX_HEADER_BYTES);
    channel
        .pipeline()
        .addLast(
            new HttpServerCodec(limits),
            new HttpObjectAggregator(0, true),
            new Exchange(pages, writer));
  }

  @Override
  public void close() {
    writer.shutdownNow();
    loop.shutdownGracefully(0, 2, TimeUnit.SECONDS).awaitUninterruptibly(5, TimeUnit.SECONDS);
  }
}
