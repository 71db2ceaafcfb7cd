package org.coaresfs.bench.cluster;

import static java.util.concurrent.CompletableFuture.failedFuture;
import static java.util.concurrent.CompletableFuture.runAsync;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Stream;
import org.coaresfs.coares.reconfig.Supervisor;
import org.coaresfs.node.admin.AdminListener;
import org.coaresfs.node.admin.AdminRequest;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.netty.NettyTransport;
import org.coaresfs.protocol.netty.Network;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.time.Waiter;

/**
 * One volume on real nodes in this process, deleted when it is closed. Under a scheme of width n
 * the members are the first n nodes, so the very first is always one. One thread at a time changes
 * the cluster; any may connect to it.
 */
public final class LocalCluster implements Closeable {
  /** Room for a whole file of 1 GiB, and for what writers insert into it. */
  static final int MAX_FRAME_BYTES = 1100 << 20;

  private static final int SYNC_THREADS = 32;
  private static final int MAX_COLLECTIONS = 3;
  private static final Supervisor NO_LOSS =
      blocks -> failedFuture(new IOException(blocks.size() + " blocks could not be moved"));

  private final Path directory;
  private final ExecutorService syncer = Executors.newFixedThreadPool(SYNC_THREADS);
  private final Network network = new Network();
  private final NettyTransport transport = new NettyTransport(network);
  private final List<LocalNode> nodes = new ArrayList<>();
  private final Member first;

  /** Keeps its data in a new directory inside the given one. */
  public LocalCluster(Path parent, Scheme scheme) throws IOException {
    directory = Files.createTempDirectory(parent, "cluster-");
    boolean started = false;
    try {
      first = members(scheme.n()).get(0);
      admin(new AdminRequest.Init(addresses(scheme.n()), scheme.toString(), Optional.empty()));
      started = true;
    } finally {
      if (!started) {
        close();
      }
    }
  }

  public Client connect(Wiring wiring) throws IOException {
    return new Client(describe(first).view().orElseThrow(), wiring);
  }

  /** The first nodes, which are started if they were not running. */
  private List<Member> members(int count) throws IOException {
    while (nodes.size() < count) {
      nodes.add(LocalNode.start(directory.resolve("node-" + nodes.size()), syncer));
    }
    List<Member> members = new ArrayList<>();
    for (LocalNode node : nodes.subList(0, count)) {
      members.add(new Member(describe(Member.at(node.address())).id(), node.address()));
    }
    return members;
  }

  /** The paper's four steps, driven by the client, also to a configuration like the present one. */
  public void reconfigure(Client driver, Scheme scheme) throws IOException {
    Waiter.BLOCKING.await(driver.reconfigurer().reconfigure(members(scheme.n()), scheme, NO_LOSS));
  }

  /** Returns once the volume has this scheme, and the Raft voters have followed its members. */
  public void settleOn(Scheme scheme) throws IOException {
    members(scheme.n());
    admin(
        new AdminRequest.Reconfigure(
            addresses(scheme.n()),
            List.of(),
            List.of(),
            Optional.of(scheme.toString()),
            false,
            false,
            false));
  }

  /** The coverable registers and the write-once blocks on all nodes. */
  public long storedBytes() throws IOException {
    long bytes = 0;
    for (LocalNode node : nodes) {
      Reply.SpaceReport space =
          Waiter.BLOCKING.await(
              transport.call(
                  Member.at(node.address()), new Request.Space(), Reply.SpaceReport.class));
      bytes += node.rows().storedBytes() + space.usedBytes();
    }
    return bytes;
  }

  /** Deletes every coverable register, and the blocks of deleted files. */
  public void sweep() throws IOException {
    for (LocalNode node : nodes) {
      node.rows().clear();
    }
    // A block left over would spare the next trial, whose text is the same, from storing it.
    for (int collections = 0; storedBytes() > 0; collections++) {
      if (collections == MAX_COLLECTIONS) {
        throw new IOException("collection leaves " + storedBytes() + " bytes of a deleted file");
      }
      admin(new AdminRequest.Gc());
    }
  }

  private Reply.Description describe(Member member) throws IOException {
    return Waiter.BLOCKING.await(
        transport.call(member, new Request.Describe(), Reply.Description.class));
  }

  private List<String> addresses(int count) {
    return nodes.stream().limit(count).map(node -> node.address().toString()).toList();
  }

  private void admin(AdminRequest request) {
    nodes.get(0).node().execute(request, AdminListener.SILENT);
  }

  @Override
  public void close() throws IOException {
    transport.close();
    network.close();
    // All at once, or those still running would complain of those that have gone.
    Futures.all(nodes.stream().map(node -> runAsync(node.node()::close, syncer)).toList()).join();
    syncer.shutdown();
    try (Stream<Path> paths = Files.walk(directory)) {
      for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(path);
      }
    }
  }
}
