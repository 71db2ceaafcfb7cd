package org.coaresfs.node.collection;

import java.io.IOException;
import java.util.List;
import java.util.function.Function;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.ViewConsensus;

/**
 * The calls that a node serves only in the round's view. A snapshot's cut gives that view a new
 * revision and changes nothing else, so the round goes on in it. Owned by one thread.
 */
final class RoundCalls {
  private static final int MAX_CUTS_IN_A_CALL = 16;

  private final MemberCalls calls;
  private final ViewConsensus consensus;
  private final View began;
  private View view;

  RoundCalls(MemberCalls calls, ViewConsensus consensus, View began) {
    this.calls = calls;
    this.consensus = consensus;
    this.began = began;
    this.view = began;
  }

  List<Member> members() {
    return began.current().members();
  }

  /** Makes the call for the latest revision that belongs to the round. */
  <M extends Message> M call(
      Member member, Function<Long, ? extends Message> call, Class<M> expected) throws IOException {
    long taught = began.revision();
    for (int cuts = 0; ; cuts++) {
      Message answer = calls.call(member, call.apply(view.revision()), Message.class);
      if (expected.isInstance(answer)) {
        return expected.cast(answer);
      }
      View now = calls.waiter().await(consensus.read());
      if (!continues(now) || now.revision() == taught || cuts == MAX_CUTS_IN_A_CALL) {
        throw MemberCalls.overtaken(member);
      }
      calls.teach(member, now);
      taught = now.revision();
      view = now;
    }
  }

  private boolean continues(View now) {
    return now.epoch() == began.epoch()
        && now.pending().isEmpty()
        && now.current().index() == began.current().index();
  }
}
