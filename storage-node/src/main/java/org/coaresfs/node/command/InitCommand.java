package org.coaresfs.node.command;

import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.coaresfs.node.admin.AdminException;
import org.coaresfs.node.admin.AdminListener;
import org.coaresfs.node.admin.AdminReply;
import org.coaresfs.node.admin.AdminRequest;
import org.coaresfs.node.peer.Peers;
import org.coaresfs.node.settings.Levels;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.BlockSizes;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.VolumeId;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.time.Waiter;
import org.coaresfs.protocol.transport.NodeException;

/**
 * Creates a volume. Every node is checked before any is changed, and a node joins by learning the
 * first view, so an init that was cut short is finished by running it again.
 *
 * @param levels those of the volume that has this first view
 */
public record InitCommand(Peers peers, Function<View, Levels> levels) {
  public List<String> run(AdminRequest.Init request, AdminListener listener) throws IOException {
    Scheme scheme = Arguments.scheme(request.scheme());
    List<Address> addresses = Arguments.addresses(request.nodes());
    Arguments.requireEnough(scheme, addresses.size());
    BlockSizes sizes =
        Arguments.checked(
            () ->
                request
                    .blockSizes()
                    .map(given -> new BlockSizes(given.min(), given.average(), given.max()))
                    .orElse(BlockSizes.DEFAULT));
    List<Candidate> nodes =
        Candidate.at(
            peers, addresses, "start every node, check the addresses and run 'init' again");
    List<Member> members = nodes.stream().map(Candidate::member).toList();
    View view =
        unfinishedOr(
            Arguments.checked(() -> View.first(VolumeId.random(), sizes, members, scheme)), nodes);
    join(view);
    listener.progress(new AdminReply.Progress("Electing a leader", 0, 0));
    levels
        .apply(view)
        .raise()
        .ifPresent(obstacle -> listener.notice("Note that " + obstacle + "."));
    return List.of("Created volume " + view.volume() + ": " + Survival.describe(view.current()));
  }

  /**
   * The first view of the same init if it reached only some of the nodes, or else the fresh one.
   */
  private static View unfinishedOr(View fresh, List<Candidate> nodes) {
    List<Candidate> joined = nodes.stream().filter(node -> node.view().isPresent()).toList();
    if (joined.isEmpty()) {
      return fresh;
    }
    View found = joined.get(0).view().orElseThrow();
    if (joined.size() < nodes.size()
        && found.revision() == 1
        && found.current().sameLayout(fresh.current())
        && found.blockSizes().equals(fresh.blockSizes())
        && joined.stream().allMatch(node -> node.view().equals(Optional.of(found)))) {
      return found;
    }
    throw AdminException.failed(
        "node "
            + joined.get(0).member()
            + " already belongs to volume "
            + found.volume()
            + "; change that volume with 'reconfigure', or use nodes with empty data directories");
  }

  /** The lowest id goes first and alone, so that of two inits at once the loser changes nothing. */
  private void join(View view) throws IOException {
    List<Member> members =
        view.members().stream().sorted(Comparator.comparing(Member::id)).toList();
    try {
      Waiter.BLOCKING.await(peers.teach(members.get(0), view));
      Waiter.BLOCKING.await(
          Futures.all(members.stream().skip(1).map(member -> peers.teach(member, view)).toList()));
    } catch (NodeException e) {
      throw e.kind() == NodeException.Kind.WRONG_VOLUME
          ? new AdminException(
              AdminException.Kind.CONFLICT,
              e.getMessage() + "; another init came first, so check 'status'")
          : AdminException.failed(e.getMessage() + "; run the same 'init' again when it is back");
    }
  }
}
