package org.coaresfs.bench.cluster;

import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import org.coaresfs.client.CoaresFs;
import org.coaresfs.coares.Coares;
import org.coaresfs.coares.reconfig.Reconfigurer;
import org.coaresfs.fragmentation.fs.ClientSettings;
import org.coaresfs.namespace.client.ConsensusClient;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.KnownView;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.netty.NettyTransport;
import org.coaresfs.protocol.netty.Network;
import org.coaresfs.protocol.time.SystemScheduler;
import org.coaresfs.protocol.transport.Transport;

/** What a client process would have to itself: threads, connections and a view. Thread-safe. */
public final class Client implements AutoCloseable {
  /** A whole file on its way to every node may take far longer than anything in the product. */
  private static final Duration PATIENCE = Duration.ofMinutes(5);

  private final Wiring wiring;
  private final Network network = new Network(1, LocalCluster.MAX_FRAME_BYTES);
  private final NettyTransport connections = new NettyTransport(network);
  private final SystemScheduler scheduler = new SystemScheduler();
  private final Transport transport;
  private final Coares coares;

  Client(View view, Wiring wiring) {
    this.wiring = wiring;
    this.transport = wire(connections);
    this.coares = new Coares(transport, scheduler, new KnownView(view), PATIENCE);
  }

  public Coares coares() {
    return coares;
  }

  /** A connection of the product's own, over the same wiring. The caller closes it first. */
  public CoaresFs openProduct() throws IOException {
    List<Address> seeds = coares.knownView().get().members().stream().map(Member::address).toList();
    return CoaresFs.connect(seeds, ClientSettings.DEFAULT.withTransport(this::wire));
  }

  Reconfigurer reconfigurer() {
    return coares.reconfigurer(
        new ConsensusClient(transport, scheduler, coares.knownView(), PATIENCE, Clock.systemUTC()));
  }

  private Transport wire(Transport bare) {
    return wiring.tap().apply(new Link(bare, scheduler, wiring.delay(), wiring.traffic()));
  }

  @Override
  public void close() {
    connections.close();
    network.close();
    scheduler.close();
  }
}
