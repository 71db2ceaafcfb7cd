package org.coaresfs.consensus.ratis;

import java.util.List;
import java.util.Optional;
import org.apache.ratis.grpc.GrpcTlsConfig;
import org.apache.ratis.grpc.GrpcUtil;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.thirdparty.io.grpc.ManagedChannel;
import org.apache.ratis.thirdparty.io.grpc.netty.NettyChannelBuilder;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.NodeId;

/** Members as Ratis knows them: by the node's identity, on the port after the node's own. */
final class Peers {
  private Peers() {}

  static RaftPeerId id(NodeId node) {
    return RaftPeerId.valueOf(node.toString());
  }

  static List<RaftPeer> of(List<Member> members) {
    return members.stream().map(Peers::of).toList();
  }

  static RaftPeer of(Member member) {
    return RaftPeer.newBuilder()
        .setId(id(member.id()))
        .setAddress(shiftPort(member.address().toString(), 1))
        .build();
  }

  /** A connection beside Ratis's own, which the caller must shut down. */
  static ManagedChannel connect(RaftPeer peer, Optional<GrpcTlsConfig> tls) {
    NettyChannelBuilder builder =
        NettyChannelBuilder.forTarget(peer.getAddress())
            .proxyDetector(address -> null)
            .disableRetry();
    tls.ifPresentOrElse(
        own -> builder.sslContext(GrpcUtil.buildSslContextForClient(own)), builder::usePlaintext);
    return builder.build();
  }

  static Member member(RaftPeer peer) {
    return new Member(
        NodeId.parse(peer.getId().toString()), Address.parse(shiftPort(peer.getAddress(), -1)));
  }

  private static String shiftPort(String address, int by) {
    int portAt = address.lastIndexOf(':') + 1;
    return address.substring(0, portAt) + (Integer.parseInt(address.substring(portAt)) + by);
  }
}
