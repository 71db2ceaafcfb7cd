package org.coaresfs.consensus.ratis;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.ratis.proto.RaftProtos.RaftRpcRequestProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteReplyProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteRequestProto;
import org.apache.ratis.proto.grpc.RaftServerProtocolServiceGrpc;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.apache.ratis.thirdparty.io.grpc.ManagedChannel;
import org.apache.ratis.thirdparty.io.grpc.stub.StreamObserver;
import org.apache.ratis.util.ProtoUtils;
import org.coaresfs.protocol.Member;

/**
 * Learns the term of a voter of release 0.1.0, which gives no {@link Standing}. It is asked for a
 * pre-vote, which changes nothing there, and whose answer has the term.
 */
record ElderTerm(ByteString voter, CompletableFuture<Long> term)
    implements StreamObserver<RequestVoteReplyProto> {
  static CompletableFuture<Long> of(Member member, Seat seat, Duration patience) {
    ElderTerm answer =
        new ElderTerm(Peers.id(member.id()).toByteString(), new CompletableFuture<>());
    RaftRpcRequestProto.Builder header =
        RaftRpcRequestProto.newBuilder()
            .setRequestorId(Peers.id(seat.self()).toByteString())
            .setReplyId(answer.voter())
            .setRaftGroupId(
                ProtoUtils.toRaftGroupIdProtoBuilder(RaftGroupId.valueOf(seat.files().group())));
    ManagedChannel channel = Peers.connect(Peers.of(member), RatisSettings.tls(seat.settings()));
    RaftServerProtocolServiceGrpc.newStub(channel)
        .withDeadlineAfter(patience.toMillis(), TimeUnit.MILLISECONDS)
        .requestVote(
            RequestVoteRequestProto.newBuilder().setServerRequest(header).setPreVote(true).build(),
            answer);
    return answer.term().whenComplete((term, failure) -> channel.shutdownNow());
  }

  @Override
  public void onNext(RequestVoteReplyProto reply) {
    if (reply.getServerReply().getReplyId().equals(voter)) {
      term.complete(reply.getTerm());
    }
  }

  @Override
  public void onError(Throwable failure) {
    term.completeExceptionally(failure);
  }

  @Override
  public void onCompleted() {
    term.completeExceptionally(new IllegalStateException("another node has its address"));
  }
}
