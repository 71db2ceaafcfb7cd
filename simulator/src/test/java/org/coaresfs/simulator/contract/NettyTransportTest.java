package org.coaresfs.simulator.contract;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.awaitility.Awaitility;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.netty.NettyServer;
import org.coaresfs.protocol.netty.NettyTransport;
import org.coaresfs.protocol.netty.Network;
import org.coaresfs.protocol.transport.RequestHandler;
import org.coaresfs.protocol.transport.Transport;
import org.junit.jupiter.api.AfterEach;

class NettyTransportTest extends TransportContract {
  private final Network network = new Network();
  private final NettyTransport transport = new NettyTransport(network);
  private NettyServer server;

  @AfterEach
  void close() {
    transport.close();
    server.close();
    network.close();
  }

  @Override
  Transport transport() {
    return transport;
  }

  @Override
  Address listen(NodeId id, RequestHandler handler) throws IOException {
    InetAddress loopback = InetAddress.getLoopbackAddress();
    server = new NettyServer(network, new InetSocketAddress(loopback, 0), id, handler);
    return new Address(loopback.getHostAddress(), server.port());
  }

  @Override
  void stopNode() {
    server.close();
  }

  @Override
  void announce(View view) {
    server.announce(view);
  }

  @Override
  void awaitEnd(CompletableFuture<?> future) {
    Awaitility.await().atMost(Duration.ofMinutes(1)).until(future::isDone);
  }
}
