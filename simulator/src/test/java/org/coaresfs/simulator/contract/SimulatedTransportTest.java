package org.coaresfs.simulator.contract;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.transport.RequestHandler;
import org.coaresfs.protocol.transport.Transport;
import org.coaresfs.simulator.network.SimulatedNetwork;
import org.coaresfs.simulator.time.EventLoop;
import org.coaresfs.simulator.time.SimulatedProcess;

class SimulatedTransportTest extends TransportContract {
  private final EventLoop loop = new EventLoop(1);
  private final SimulatedNetwork network = new SimulatedNetwork(loop);
  private final SimulatedProcess node = new SimulatedProcess(loop, "a");
  private final Transport transport = network.connect(new SimulatedProcess(loop, "client"));

  @Override
  Transport transport() {
    return transport;
  }

  @Override
  Address listen(NodeId id, RequestHandler handler) {
    network.listen(node, id, handler);
    return new Address(node.name(), 1);
  }

  @Override
  void stopNode() {
    node.crash();
    network.unlisten(node);
  }

  @Override
  void announce(View view) {
    network.announce(node, view);
  }

  @Override
  void awaitEnd(CompletableFuture<?> future) {
    assertThat(loop.runUntil(future::isDone, Duration.ofMinutes(1))).isTrue();
  }
}
