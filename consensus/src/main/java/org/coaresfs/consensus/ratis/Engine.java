package org.coaresfs.consensus.ratis;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.ratis.protocol.ClientId;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.protocol.RaftClientReply;
import org.apache.ratis.protocol.RaftClientRequest;
import org.apache.ratis.protocol.RaftGroup;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.protocol.SetConfigurationRequest;
import org.apache.ratis.protocol.TransferLeadershipRequest;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.storage.RaftStorage;
import org.apache.ratis.thirdparty.com.google.protobuf.UnsafeByteOperations;
import org.apache.ratis.util.ExitUtils;
import org.coaresfs.consensus.wire.LogEntry;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.VolumeId;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.time.Futures;

/** One run of a Ratis server, in the project's own terms. Thread-safe. */
final class Engine implements AutoCloseable {
  private static final long TRANSFER_MILLIS = 3000;

  private final RaftServer server;
  private final RaftServer.Division division;
  private final Machine machine;
  private final ClientId client = ClientId.randomId();
  private final AtomicLong lastCall = new AtomicLong();

  /**
   * Starts from what is on disk.
   *
   * @param founders the first voters; none for a server that waits to be added
   */
  Engine(ServerSettings settings, VolumeId volume, List<Member> founders, Machine machine)
      throws IOException {
    // Ratis would end the process when, for one, its port is taken.
    ExitUtils.disableSystemExit();
    ExitUtils.setTerminateOnUncaughtException(false);
    this.machine = machine;
    RaftGroupId group = RaftGroupId.valueOf(new UUID(0, volume.value()));
    server =
        RaftServer.newBuilder()
            .setServerId(peerId(settings.self()))
            .setGroup(RaftGroup.valueOf(group, peers(founders)))
            .setProperties(RatisSettings.of(settings))
            .setParameters(RatisSettings.parameters(settings))
            .setStateMachine(machine)
            .setOption(RaftStorage.StartupOption.RECOVER)
            .build();
    try {
      server.start();
      division = server.getDivision(group);
    } catch (IOException | RuntimeException e) {
      close();
      throw new IOException(
          "cannot start Raft on port "
              + settings.listen().getPort()
              + " from "
              + settings.logDirectory()
              + ": "
              + Futures.cause(e).getMessage(),
          e);
    }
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
        .map(Engine::member);
  }

  List<Member> voters() {
    return division.getRaftConf().getCurrentPeers().stream().map(Engine::member).toList();
  }

  /** Whether the voters are committed, with no change of them half done. */
  boolean hasSettledVoters() {
    return division.getRaftConf().getPreviousPeers().isEmpty()
        && division.getRaftConf().getLogEntryIndex() <= division.getInfo().getLastAppliedIndex();
  }

  /** The entry's results, once it is committed and applied. */
  CompletableFuture<List<Bytes>> append(LogEntry entry) {
    RaftClientRequest request =
        RaftClientRequest.newBuilder()
            .setClientId(client)
            .setServerId(server.getId())
            .setGroupId(division.getMemberId().getGroupId())
            .setCallId(lastCall.incrementAndGet())
            .setMessage(
                Message.valueOf(UnsafeByteOperations.unsafeWrap(entry.encode().compact().array())))
            .setType(RaftClientRequest.writeRequestType())
            .build();
    return succeeded(() -> server.submitClientRequestAsync(request))
        .thenApply(reply -> Machine.results(reply.getMessage()));
  }

  CompletableFuture<?> setVoters(List<Member> voters) {
    return succeeded(
        () ->
            server.setConfigurationAsync(
                new SetConfigurationRequest(
                    client,
                    server.getId(),
                    division.getMemberId().getGroupId(),
                    lastCall.incrementAndGet(),
                    peers(voters))));
  }

  CompletableFuture<?> handOver(Member successor) {
    return succeeded(
        () ->
            server.transferLeadershipAsync(
                new TransferLeadershipRequest(
                    client,
                    server.getId(),
                    division.getMemberId().getGroupId(),
                    lastCall.incrementAndGet(),
                    peerId(successor.id()),
                    TRANSFER_MILLIS)));
  }

  @Override
  public void close() throws IOException {
    try {
      server.close();
    } finally {
      machine.close();
    }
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

  private static RaftPeerId peerId(NodeId node) {
    return RaftPeerId.valueOf(node.toString());
  }

  private static List<RaftPeer> peers(List<Member> members) {
    return members.stream().map(Engine::peer).toList();
  }

  private static RaftPeer peer(Member member) {
    String address = member.address().toString();
    return RaftPeer.newBuilder()
        .setId(peerId(member.id()))
        .setAddress(
            address.substring(0, address.lastIndexOf(':') + 1) + (member.address().port() + 1))
        .build();
  }

  private static Member member(RaftPeer peer) {
    String address = peer.getAddress();
    int portAt = address.lastIndexOf(':') + 1;
    return new Member(
        NodeId.parse(peer.getId().toString()),
        Address.parse(
            address.substring(0, portAt) + (Integer.parseInt(address.substring(portAt)) - 1)));
  }
}
