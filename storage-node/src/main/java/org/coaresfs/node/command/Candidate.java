package org.coaresfs.node.command;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.node.admin.AdminException;
import org.coaresfs.node.peer.Peers;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.time.Waiter;
import org.coaresfs.protocol.transport.NodeException;

/** The node that answers at an address, and the view that it is in. */
record Candidate(Member member, Optional<View> view) {
  /** Asks all the addresses at once, and fails unless every one answers. */
  static List<Candidate> at(Peers peers, List<Address> addresses, String cure) throws IOException {
    List<CompletableFuture<Reply.Description>> answers =
        addresses.stream().map(address -> peers.describe(Member.at(address))).toList();
    List<Candidate> candidates = new ArrayList<>();
    List<String> problems = new ArrayList<>();
    for (int i = 0; i < addresses.size(); i++) {
      try {
        Reply.Description node = Waiter.BLOCKING.await(answers.get(i));
        candidates.add(new Candidate(new Member(node.id(), addresses.get(i)), node.view()));
      } catch (NodeException e) {
        problems.add(String.valueOf(e.getMessage()));
      }
    }
    if (!problems.isEmpty()) {
      throw AdminException.failed(String.join("; ", problems) + "; " + cure);
    }
    return candidates;
  }
}
