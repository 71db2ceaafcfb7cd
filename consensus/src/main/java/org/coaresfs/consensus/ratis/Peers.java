package org.coaresfs.consensus.ratis;

import java.util.List;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.protocol.RaftPeerId;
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
    return members.stream()
        .map(
            member ->
                RaftPeer.newBuilder()
                    .setId(id(member.id()))
                    .setAddress(shiftPort(member.address().toString(), 1))
                    .build())
        .toList();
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
