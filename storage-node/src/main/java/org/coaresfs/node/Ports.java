package org.coaresfs.node;

import java.io.Closeable;
import java.io.IOException;
import java.net.BindException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.netty.NettyServer;
import org.coaresfs.protocol.netty.Network;
import org.coaresfs.protocol.transport.RequestHandler;

/**
 * A node's two ports, checked before anything is written. The second is held until Raft takes it
 * over, which may be long after the start.
 */
final class Ports implements Closeable {
  private final Address listen;
  private final InetSocketAddress first;
  private final ServerSocket second;

  private Ports(Address listen, InetSocketAddress first, ServerSocket second) {
    this.listen = listen;
    this.first = first;
    this.second = second;
  }

  static Ports claim(NodeSettings settings) throws IOException {
    Address listen = settings.listen();
    InetSocketAddress first = new InetSocketAddress(listen.host(), listen.port());
    if (first.isUnresolved()) {
      throw new IOException(
          "cannot resolve the host of " + listen + "; give --listen an address of this host");
    }
    if (!first.getAddress().isLoopbackAddress()
        && !settings.insecure()
        && settings.tls().isEmpty()) {
      throw new IOException(
          listen
              + " is not a loopback address, and anyone who reaches it can read and change all data;"
              + " give --tls, listen on 127.0.0.1, or give --insecure on a network that you trust");
    }
    bind(listen, first).close();
    return new Ports(
        listen, first, bind(listen, new InetSocketAddress(first.getAddress(), listen.port() + 1)));
  }

  private static ServerSocket bind(Address listen, InetSocketAddress address) throws IOException {
    ServerSocket socket = new ServerSocket();
    try {
      socket.setReuseAddress(true);
      socket.bind(address, 1);
      return socket;
    } catch (IOException e) {
      socket.close();
      throw refusal(listen, address.getPort(), e);
    }
  }

  private static IOException refusal(Address listen, int port, IOException cause) {
    return new IOException(
        "cannot listen on port "
            + port
            + " of "
            + listen.host()
            + " ("
            + cause.getMessage()
            + "); a node needs PORT and PORT+1 on an address of this host, so free them or choose others",
        cause);
  }

  NettyServer serve(
      Network network, NodeId self, RequestHandler forNodes, RequestHandler forClients)
      throws IOException {
    try {
      return new NettyServer(network, first, self, forNodes, forClients);
    } catch (BindException e) {
      throw refusal(listen, listen.port(), e);
    }
  }

  InetSocketAddress raftAddress() {
    return new InetSocketAddress(first.getAddress(), listen.port() + 1);
  }

  /** Lets go of the second port. */
  @Override
  public void close() throws IOException {
    second.close();
  }
}
