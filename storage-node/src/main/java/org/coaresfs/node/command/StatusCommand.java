package org.coaresfs.node.command;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.coaresfs.node.admin.StatusReport;
import org.coaresfs.node.peer.Peers;
import org.coaresfs.protocol.KnownView;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.time.Waiter;
import org.coaresfs.protocol.transport.NodeException;

/** Asks every member at once and never waits for Raft, so it answers whoever is down. */
public record StatusCommand(Peers peers, NodeId self, KnownView known) {
  private static final long PATIENCE_MILLIS = 1500;

  public StatusReport.Volume run() throws IOException {
    View view = known.get();
    List<Sighting> sightings = look(view);
    if (!known.get().members().equals(view.members())) {
      view = known.get();
      sightings = look(view);
    }
    return new Assessment(view, sightings).report(!view.contains(self));
  }

  private List<Sighting> look(View view) throws IOException {
    return Waiter.BLOCKING.await(
        Futures.collect(view.members().stream().map(member -> look(member, view)).toList()));
  }

  private CompletableFuture<Sighting> look(Member member, View view) {
    return peers
        .describe(member)
        .thenAccept(node -> node.view().ifPresent(known::learn))
        .thenCompose(learnt -> peers.report(member))
        .orTimeout(PATIENCE_MILLIS, TimeUnit.MILLISECONDS)
        .handle(
            (report, failure) -> {
              if (failure != null) {
                boolean replaced = NodeException.is(NodeException.Kind.WRONG_NODE, failure);
                return new Sighting(
                    member,
                    replaced ? StatusReport.State.REPLACED : StatusReport.State.DOWN,
                    Optional.empty());
              }
              boolean full = report.freeBytes() < view.blockSizes().maxBytes();
              return new Sighting(
                  member,
                  full ? StatusReport.State.FULL : StatusReport.State.UP,
                  Optional.of(report));
            });
  }
}
