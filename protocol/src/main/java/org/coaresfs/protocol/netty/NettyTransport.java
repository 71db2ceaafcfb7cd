package org.coaresfs.protocol.netty;

import static java.util.concurrent.CompletableFuture.failedFuture;

import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.transport.NodeException;
import org.coaresfs.protocol.transport.Transport;

/**
 * Keeps one connection to each node that it has called, and opens it again on demand. Thread-safe.
 */
public final class NettyTransport implements Transport, AutoCloseable {
  private final Network network;
  private final Map<Address, ClientConnection> connections = new ConcurrentHashMap<>();
  private final List<Consumer<View>> listeners = new CopyOnWriteArrayList<>();

  /** Name lookups block, so they run here: at most one for each address. */
  private final ExecutorService resolver =
      Executors.newCachedThreadPool(new DefaultThreadFactory("resolver", true));

  private volatile boolean closed;

  /** The network stays the caller's to close. */
  public NettyTransport(Network network) {
    this.network = network;
  }

  @Override
  public CompletableFuture<Reply> call(Member to, Request request) {
    if (closed) {
      return failedFuture(
          new NodeException(NodeException.Kind.UNREACHABLE, "the client is closed"));
    }
    ClientConnection connection = connections.get(to.address());
    if (connection == null || connection.isSpent()) {
      connection = reconnect(to.address());
    }
    return connection.call(to.id(), request);
  }

  private synchronized ClientConnection reconnect(Address address) {
    connections.values().removeIf(ClientConnection::isSpent);
    ClientConnection connection = connections.get(address);
    if (connection == null) {
      connection =
          new ClientConnection(
              network, address, view -> listeners.forEach(each -> each.accept(view)));
      connections.put(address, connection);
      if (closed) {
        connection.close();
      } else {
        resolver.execute(connection::connect);
      }
    }
    return connection;
  }

  @Override
  public void onAnnouncement(Consumer<View> listener) {
    listeners.add(listener);
  }

  /** Fails the calls that are under way. */
  @Override
  public void close() {
    synchronized (this) {
      closed = true;
      resolver.shutdownNow();
    }
    connections.values().forEach(ClientConnection::close);
  }
}
