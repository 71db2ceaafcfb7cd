package org.coaresfs.consensus.ratis;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import org.apache.ratis.proto.RaftProtos.RaftGroupIdProto;
import org.apache.ratis.proto.RaftProtos.RaftRpcRequestProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteReplyProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteRequestProto;
import org.apache.ratis.proto.grpc.RaftServerProtocolServiceGrpc;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.thirdparty.io.grpc.ManagedChannel;
import org.apache.ratis.thirdparty.io.grpc.netty.NettyChannelBuilder;
import org.coaresfs.protocol.Member;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JoinerVotesTest {
  @Test
  void aServerThatNoLeaderHasWelcomedAnswersButVotesForNoStranger(@TempDir Path root)
      throws IOException {
    try (TestGroup group = new TestGroup(root)) {
      group.found(0);
      Files.createDirectories(group.directory(1).resolve("log"));
      group.start(1);

      RequestVoteReplyProto reply = askForVote(group.member(0), group.member(1));

      assertThat(reply.getServerReply().getSuccess()).isFalse();
    }
  }

  private static RequestVoteReplyProto askForVote(Member candidate, Member voter) {
    RaftRpcRequestProto.Builder call =
        RaftRpcRequestProto.newBuilder()
            .setRequestorId(Peers.id(candidate.id()).toByteString())
            .setReplyId(Peers.id(voter.id()).toByteString())
            .setRaftGroupId(
                RaftGroupIdProto.newBuilder()
                    .setId(RaftGroupId.valueOf(new UUID(0, 7)).toByteString()));
    ManagedChannel channel =
        NettyChannelBuilder.forAddress(voter.address().host(), voter.address().port() + 1)
            .usePlaintext()
            .build();
    try {
      return RaftServerProtocolServiceGrpc.newBlockingStub(channel)
          .withDeadlineAfter(30, TimeUnit.SECONDS)
          .requestVote(
              RequestVoteRequestProto.newBuilder()
                  .setServerRequest(call)
                  .setCandidateTerm(5)
                  .build());
    } finally {
      channel.shutdownNow();
    }
  }
}
