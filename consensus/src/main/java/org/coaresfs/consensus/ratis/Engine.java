package org.coaresfs.consensus.ratis;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.ratis.conf.Parameters;
import org.apache.ratis.conf.RaftProperties;
import org.apache.ratis.proto.RaftProtos.CommitInfoProto;
import org.apache.ratis.protocol.ClientId;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.protocol.RaftClientAsynchronousProtocol;
import org.apache.ratis.protocol.RaftClientReply;
import org.apache.ratis.protocol.RaftClientRequest;
import org.apache.ratis.protocol.RaftGroup;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.protocol.SetConfigurationRequest;
import org.apache.ratis.protocol.SnapshotManagementRequest;
import org.apache.ratis.protocol.TransferLeadershipRequest;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.protocol.TermIndex;
import org.apache.ratis.server.raftlog.RaftLog;
import org.apache.ratis.server.storage.RaftStorage;
import org.apache.ratis.thirdparty.com.google.protobuf.UnsafeByteOperations;
import org.apache.ratis.util.ExitUtils;
import org.apache.ratis.util.IOUtils;
import org.apache.ratis.util.LifeCycle;
import org.coaresfs.consensus.disk.Position;
import org.coaresfs.consensus.disk.Snapshot;
import org.coaresfs.namespace.wire.LogEntry;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.time.Futures;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One run of a Ratis server, in the project's own terms. Thread-safe. */
final class Engine implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Engine.class);
  private static final long TRANSFER_MILLIS = 3000;
  private static final long SNAPSHOT_MILLIS = 20_000;
  private static final long CLOSE_POLL_MILLIS = 20;

  private final RaftServer server;
  private final RaftServer.Division division;
  private final Machine machine;
  private final ClientId client;
  private final InetSocketAddress listen;
  private final AtomicLong lastCall = new AtomicLong();

  /**
   * Starts from what is on disk.
   *
   * @param founders the first voters; none for a server that waits to be added
   */
  Engine(
      ServerSettings settings,
      UUID groupId,
      List<Member> founders,
      Machine machine,
      RaftProperties properties,
      Parameters parameters)
      throws IOException {
    // Ratis would end the process when, for one, its port is taken.
    ExitUtils.disableSystemExit();
    ExitUtils.setTerminateOnUncaughtException(false);
    this.machine = machine;
    this.client = machine.ownClient();
    this.listen = settings.listen();
    RaftGroupId group = RaftGroupId.valueOf(groupId);
    server =
        RaftServer.newBuilder()
            .setServerId(Peers.id(settings.self()))
            .setGroup(RaftGroup.valueOf(group, Peers.of(founders)))
            .setProperties(properties)
            .setParameters(parameters)
            .setStateMachine(machine)
            .setOption(RaftStorage.StartupOption.RECOVER)
            .build();
    try {
      server.start();
      division = server.getDivision(group);
    } catch (IOException | RuntimeException e) {
      server.close();
      machine.close();
      throw startFailure(settings, e);
    }
  }

  private static IOException startFailure(ServerSettings settings, Exception failure) {
    Throwable cause = Futures.cause(failure);
    while (cause.getCause() != null) {
      cause = cause.getCause();
    }
    return new IOException(
        "cannot start Raft on port %d from %s: %s"
            .formatted(settings.listen().getPort(), settings.logDirectory(), cause.getMessage()),
        failure);
  }

  RaftServer.Division division() {
    return division;
  }

  Machine machine() {
    return machine;
  }

  /** False once Ratis has closed the group here, as it does when it learns that it is no voter. */
  boolean isAlive() {
    return division.getInfo().isAlive();
  }

  boolean isLeader() {
    return division.getInfo().isLeaderReady() && isAlive();
  }

  long term() {
    return division.getInfo().getCurrentTerm();
  }

  Optional<Member> leader() {
    return Optional.ofNullable(division.getInfo().getLeaderId())
        .map(division.getRaftConf()::getPeer)
        .map(Peers::member);
  }

  List<Member> voters() {
    return division.getRaftConf().getCurrentPeers().stream().map(Peers::member).toList();
  }

  /** The last entry of the log, or else of the snapshot. */
  Position lastEntry() {
    return orSnapshot(division.getRaftLog().getLastEntryTermIndex());
  }

  Position lastSynced() {
    RaftLog log = division.getRaftLog();
    return orSnapshot(log.getTermIndex(machine.syncedIndex(log)));
  }

  private Position orSnapshot(@Nullable TermIndex entry) {
    Position snapshot = machine.snapshot().map(Snapshot::position).orElse(Position.START);
    return entry == null ? snapshot : snapshot.max(Position.of(entry));
  }

  List<Standing.Voter> progressOfVoters() {
    Map<NodeId, Long> committed = committed();
    return voters().stream()
        .map(voter -> new Standing.Voter(voter, committed.getOrDefault(voter.id(), -1L)))
        .toList();
  }

  private Map<NodeId, Long> committed() {
    Map<NodeId, Long> committed = new HashMap<>();
    for (CommitInfoProto info : division.getCommitInfos()) {
      committed.put(NodeId.parse(info.getServer().getId().toStringUtf8()), info.getCommitIndex());
    }
    return committed;
  }

  /** Whether the voters are committed, with no change of them half done. */
  boolean hasSettledVoters() {
    return division.getRaftConf().getPreviousPeers().isEmpty()
        && division.getRaftConf().getLogEntryIndex() <= division.getInfo().getLastAppliedIndex();
  }

  /** The voters that, as far as their leader knows, may need a snapshot to catch up. */
  List<NodeId> laggards() {
    long near = division.getInfo().getLastAppliedIndex() - RatisSettings.ENTRIES_KEPT;
    return committed().entrySet().stream()
        .filter(voter -> voter.getValue() < near)
        .map(Map.Entry::getKey)
        .toList();
  }

  /** The entry's results, once it is committed and applied. */
  CompletableFuture<List<Bytes>> append(LogEntry entry) {
    RaftClientRequest request =
        RaftClientRequest.newBuilder()
            .setClientId(client)
            .setServerId(server.getId())
            .setGroupId(group())
            .setCallId(lastCall.incrementAndGet())
            .setMessage(
                Message.valueOf(UnsafeByteOperations.unsafeWrap(entry.encode().compact().array())))
            .setType(RaftClientRequest.writeRequestType())
            .build();
    // The server would hand the request to a pool and wait for it; its division takes it at once.
    return succeeded(
            () -> ((RaftClientAsynchronousProtocol) division).submitClientRequestAsync(request))
        .thenApply(reply -> Machine.results(reply.getMessage()));
  }

  CompletableFuture<?> setVoters(List<Member> voters) {
    return succeeded(
        () ->
            server.setConfigurationAsync(
                new SetConfigurationRequest(
                    client,
                    server.getId(),
                    group(),
                    lastCall.incrementAndGet(),
                    Peers.of(voters))));
  }

  CompletableFuture<?> handOver(Member successor) {
    return succeeded(
        () ->
            server.transferLeadershipAsync(
                new TransferLeadershipRequest(
                    client,
                    server.getId(),
                    group(),
                    lastCall.incrementAndGet(),
                    Peers.id(successor.id()),
                    TRANSFER_MILLIS)));
  }

  void requestSnapshot() {
    SnapshotManagementRequest request =
        SnapshotManagementRequest.newCreate(
            client, server.getId(), group(), lastCall.incrementAndGet(), SNAPSHOT_MILLIS, 1);
    succeeded(() -> server.snapshotManagementAsync(request))
        .whenComplete(
            (reply, failure) -> {
              if (failure != null) {
                LOG.info("No snapshot was taken; it will be tried again: {}", failure.toString());
              }
            });
  }

  /**
   * Returns once the files and the port are free. A leader's server then gives its connections
   * seconds to end, which nobody needs to wait for.
   */
  @Override
  public void close() throws IOException {
    division.close();
    try {
      // If Ratis had begun to close by itself, that call did not wait.
      while (division.getInfo().getLifeCycleState() == LifeCycle.State.CLOSING) {
        Thread.sleep(CLOSE_POLL_MILLIS);
      }
      machine.close();
      Thread closer = new Thread(() -> IOUtils.cleanup(LOG, server), "raft-close");
      closer.setDaemon(true);
      closer.start();
      do {
        closer.join(CLOSE_POLL_MILLIS);
      } while (closer.isAlive() && !isPortFree());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while stopping Raft");
    }
  }

  private boolean isPortFree() {
    try (ServerSocket probe = new ServerSocket()) {
      probe.bind(listen);
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  private RaftGroupId group() {
    return division.getMemberId().getGroupId();
  }

  private interface Request {
    CompletableFuture<RaftClientReply> send() throws IOException;
  }

  private static CompletableFuture<RaftClientReply> succeeded(Request request) {
    try {
      return request
          .send()
          .thenCompose(
              reply ->
                  reply.isSuccess() ? completedFuture(reply) : failedFuture(reply.getException()));
    } catch (IOException | RuntimeException e) {
      return failedFuture(e);
    }
  }
}
