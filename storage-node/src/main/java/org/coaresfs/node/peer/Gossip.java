package org.coaresfs.node.peer;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.protocol.KnownView;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.transport.NodeException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Compares views with one member after another, so that a node that missed a change catches up even
 * when no client speaks to it, and a retired one can point clients onward. One thread owns it.
 */
public final class Gossip {
  private static final Logger LOG = LoggerFactory.getLogger(Gossip.class);
  private static final Duration INTERVAL = Duration.ofSeconds(5);

  private final Peers peers;
  private final KnownView known;
  private final NodeId self;
  private int turn;

  public Gossip(Peers peers, KnownView known, NodeId self) {
    this.peers = peers;
    this.known = known;
    this.self = self;
  }

  /** Asks every member the first time and one after that. Returns the time until the next turn. */
  public Duration takeTurn() {
    List<Member> others =
        known.get().members().stream().filter(member -> !member.id().equals(self)).toList();
    if (turn == 0) {
      others.forEach(this::compareWith);
    } else if (!others.isEmpty()) {
      compareWith(others.get(Math.floorMod(turn + self.hashCode(), others.size())));
    }
    turn++;
    return INTERVAL;
  }

  private void compareWith(Member member) {
    peers
        .describe(member)
        .thenCompose(
            node -> {
              node.view().ifPresent(known::learn);
              View newest = known.get();
              return node.view().map(View::revision).orElse(0L) < newest.revision()
                  ? peers.teach(member, newest)
                  : CompletableFuture.completedFuture(new Reply.Done());
            })
        // The node there has none of the member's data. It refuses the view, and warns of it.
        .exceptionallyCompose(
            failure ->
                NodeException.is(NodeException.Kind.WRONG_NODE, failure)
                    ? peers.teach(Member.at(member.address()), known.get())
                    : CompletableFuture.failedFuture(failure))
        .whenComplete(
            (done, failure) -> {
              if (failure != null) {
                LOG.debug(
                    "Cannot compare views with {}: {}",
                    member,
                    Futures.cause(failure).getMessage());
              }
            });
  }
}
