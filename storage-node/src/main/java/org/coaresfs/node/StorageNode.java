package org.coaresfs.node;

import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.coaresfs.coares.replica.Replica;
import org.coaresfs.coares.replica.ReplicaListener;
import org.coaresfs.node.admin.AdminException;
import org.coaresfs.node.admin.AdminHandler;
import org.coaresfs.node.admin.AdminListener;
import org.coaresfs.node.admin.AdminReply;
import org.coaresfs.node.admin.AdminRequest;
import org.coaresfs.node.admin.AdminServer;
import org.coaresfs.node.admin.StatusReport;
import org.coaresfs.node.admin.StatusText;
import org.coaresfs.node.command.InitCommand;
import org.coaresfs.node.store.DataDirectory;
import org.coaresfs.node.store.Stores;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.netty.NettyServer;
import org.coaresfs.protocol.netty.NettyTransport;
import org.coaresfs.protocol.netty.Network;
import org.coaresfs.protocol.time.SystemScheduler;
import org.coaresfs.protocol.transport.RequestHandler;

/** A running node. It shares nothing with others in the same process. Thread-safe. */
public final class StorageNode implements AdminHandler, Closeable {
  /** Opens the stores. Tests put them on a disk that hangs. */
  interface Opener {
    Stores open(DataDirectory directory, Consumer<IOException> onFailure) throws IOException;
  }

  private final Parts parts = new Parts();
  private final CompletableFuture<IOException> failure = new CompletableFuture<>();
  private final CompletableFuture<Void> stopped = new CompletableFuture<>();
  private final Host host;
  private final Dispatcher dispatcher;

  StorageNode(NodeSettings settings, UnaryOperator<RequestHandler> layer, Opener opener)
      throws IOException {
    boolean started = false;
    Parts undo = new Parts();
    try {
      Ports ports = parts.add(Ports.claim(settings));
      DataDirectory directory = parts.add(DataDirectory.open(settings.data()));
      undo.add(directory::discardIfFresh);
      parts.add(undo);
      Stores stores = parts.add(opener.open(directory, failure::complete));
      Replica replica =
          parts.add(
              new Replica(
                  directory.node(),
                  settings.registers().apply(stores.registers()),
                  stores.blocks()));
      requireMemberPort(settings, replica);
      Network network = parts.add(new Network(settings.maxFrameBytes(), settings.tls()));
      host =
          new Host(
              settings,
              directory,
              stores,
              replica,
              ports,
              parts.add(new NettyTransport(network)),
              parts.add(new SystemScheduler()),
              failure::complete);
      dispatcher = parts.add(new Dispatcher(host));
      serve(network, layer.apply(dispatcher));
      undo.forget();
      started = true;
    } finally {
      if (!started) {
        parts.close();
      }
    }
    failure.thenRunAsync(this::close, work -> new Thread(work, "take-out").start());
  }

  /**
   * Returns once the node serves both its port and its admin socket.
   *
   * @throws IOException with one line that names the cause and the cure; nothing has been changed
   */
  public static StorageNode start(NodeSettings settings) throws IOException {
    return start(settings, UnaryOperator.identity());
  }

  /** The same, with a layer such as a meter around the serving of requests. */
  public static StorageNode start(NodeSettings settings, UnaryOperator<RequestHandler> layer)
      throws IOException {
    return new StorageNode(settings, layer, Stores::open);
  }

  private static void requireMemberPort(NodeSettings settings, Replica replica) throws IOException {
    for (Member member : replica.view().map(View::members).orElse(List.of())) {
      if (member.id().equals(replica.id())
          && member.address().port() != settings.advertised().port()) {
        throw new IOException(
            "the volume knows the node of "
                + settings.data()
                + " as "
                + member
                + "; give --listen or --advertise that address");
      }
    }
  }

  private void serve(Network network, RequestHandler handler) throws IOException {
    NettyServer server =
        parts.add(
            host.ports()
                .serve(
                    network,
                    host.id(),
                    handler,
                    new ClientGate(host.replica(), host.peers(), handler)));
    host.replica()
        .addListener(
            new ReplicaListener() {
              @Override
              public void onView(View view) {
                server.announce(view);
              }
            });
    if (inVolume()) {
      dispatcher.membership().orElseThrow().start();
    }
    Path socket = host.directory().adminSocket();
    try {
      parts.add(AdminServer.start(socket, this));
    } catch (IOException e) {
      throw new IOException(
          "cannot create "
              + socket
              + " ("
              + e.getMessage()
              + "); keep the data on a local file system with free space",
          e);
    }
  }

  /** Whether the node has ever joined a volume. */
  public boolean inVolume() {
    return host.replica().view().isPresent();
  }

  /** Starts snapshots and history now if every member is ready, as the leader would shortly. */
  public void raiseLevel() throws IOException {
    Optional<Membership> membership = dispatcher.membership();
    if (membership.isPresent()) {
      membership.get().raiseLevel();
    }
  }

  /** Completes when the node has stopped, and fails with the reason if it took itself out. */
  public CompletableFuture<Void> stopped() {
    return stopped.copy();
  }

  @Override
  public AdminReply.Done execute(AdminRequest request, AdminListener listener) {
    try {
      if (request instanceof AdminRequest.Status asked) {
        StatusReport report = status();
        return new AdminReply.Done(
            StatusText.lines(report), Optional.of(asked.isDetailed() ? report : report.plain()));
      } else if (request instanceof AdminRequest.Init init) {
        return AdminReply.Done.of(
            new InitCommand(host.peers(), view -> RaftGroup.levels(host, view))
                .run(init, listener));
      }
      Membership membership =
          dispatcher
              .membership()
              .orElseThrow(
                  () ->
                      AdminException.failed(
                          "node "
                              + host.settings().advertised()
                              + " is in no volume; run 'init' first, or use the socket of a member"));
      return AdminReply.Done.of(membership.run(request, listener));
    } catch (InterruptedIOException e) {
      throw AdminException.failed(
          "the node stopped before the command ended; run it again on another member");
    } catch (IOException e) {
      throw AdminException.failed(String.valueOf(e.getMessage()));
    }
  }

  /** Asks every member, and returns within a few seconds whoever is down. */
  public NodeVitals vitals() throws IOException {
    StatusReport report = status();
    return new NodeVitals(
        host.stores().space().totalBytes(),
        report.freeBytes(),
        host.stores().blocks().totals(),
        dispatcher.membership().map(Membership::percentMoved).orElse(OptionalInt.empty()),
        report.volume(),
        report.warning());
  }

  private StatusReport status() throws IOException {
    Optional<Membership> membership = dispatcher.membership();
    Optional<StatusReport.Volume> volume =
        membership.isEmpty() ? Optional.empty() : Optional.of(membership.get().status());
    Optional<String> warning = volume.isEmpty() ? dispatcher.mistakenIdentity() : Optional.empty();
    if (host.stores().watch().isHung()) {
      warning = Optional.of("The disk of this node does not answer.");
    }
    return new StatusReport(
        host.id().toString(),
        host.settings().advertised().toString(),
        host.stores().space().freeBytes(),
        volume,
        warning);
  }

  /** Stops the node. Whatever it has acknowledged is on disk already. */
  @Override
  public void close() {
    parts.close();
    if (failure.isDone()) {
      stopped.completeExceptionally(failure.join());
    } else {
      stopped.complete(null);
    }
  }
}
