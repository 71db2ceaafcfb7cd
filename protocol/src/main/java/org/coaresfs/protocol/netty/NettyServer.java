package org.coaresfs.protocol.netty;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.epoll.EpollServerSocketChannel;
import java.net.BindException;
import java.net.InetSocketAddress;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.security.Role;
import org.coaresfs.protocol.transport.RequestHandler;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A node's listening socket. Thread-safe. */
public final class NettyServer implements AutoCloseable {
  /** Connections beyond this many are closed at once. */
  public static final int MAX_CONNECTIONS = 1024;

  private static final Logger LOG = LoggerFactory.getLogger(NettyServer.class);
  private static final long MAX_REQUEST_BYTES = 64 << 20;

  private final Map<Channel, ServerConnection> connections = new ConcurrentHashMap<>();
  private final MemoryBudget budget = new MemoryBudget(MAX_REQUEST_BYTES);
  private final ReplyBudget replies;
  private final Channel listener;

  /**
   * Starts to serve the requests that are meant for {@code self}. The network stays the caller's.
   *
   * @throws BindException if the address is in use or not this host's
   */
  public NettyServer(
      Network network, InetSocketAddress address, NodeId self, RequestHandler handler)
      throws BindException {
    this(network, address, self, handler, handler);
  }

  /** The same, but with another handler for those who show only a client's certificate. */
  public NettyServer(
      Network network,
      InetSocketAddress address,
      NodeId self,
      RequestHandler forNodes,
      RequestHandler forClients)
      throws BindException {
    replies = new ReplyBudget(network.maxFrameBytes());
    Function<Role, RequestHandler> handlers = role -> role == Role.NODE ? forNodes : forClients;
    ChannelFuture bound =
        new ServerBootstrap()
            .group(network.loops())
            .channel(EpollServerSocketChannel.class)
            .option(ChannelOption.SO_REUSEADDR, true)
            .childHandler(
                new ChannelInitializer<Channel>() {
                  @Override
                  protected void initChannel(Channel channel) {
                    ServerConnection connection =
                        new ServerConnection(
                            channel, network.maxFrameBytes(), budget, replies, self, handlers);
                    if (accept(channel, connection)) {
                      network.prepare(channel, false, connection);
                    }
                  }
                })
            .bind(address)
            .awaitUninterruptibly();
    if (!bound.isSuccess()) {
      BindException failure =
          new BindException(
              String.valueOf(bound.cause().getMessage())
                  .replaceFirst("^\\w+\\(\\.\\.\\) failed[^:]*: ", ""));
      failure.initCause(bound.cause());
      throw failure;
    }
    listener = bound.channel();
  }

  private boolean accept(Channel channel, ServerConnection connection) {
    if (connections.size() >= MAX_CONNECTIONS) {
      LOG.warn(
          "Refused {}: {} connections are open already", channel.remoteAddress(), MAX_CONNECTIONS);
      channel.close();
      return false;
    }
    connections.put(channel, connection);
    channel.closeFuture().addListener(closed -> connections.remove(channel));
    return true;
  }

  /** The memory that replies take while they wait to be sent. */
  long replyBytes() {
    return replies.usedBytes();
  }

  public int port() {
    return ((InetSocketAddress) listener.localAddress()).getPort();
  }

  /**
   * Tells the connected clients of a view, so that even idle ones follow the volume as it moves.
   */
  public void announce(View view) {
    connections.values().forEach(connection -> connection.announce(view));
  }

  @Override
  public void close() {
    listener.close().awaitUninterruptibly();
    connections.keySet().forEach(channel -> channel.close().awaitUninterruptibly());
  }
}
