package org.coaresfs.coares.reconfig;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import org.coaresfs.coares.block.WriteOnceBlocks;
import org.coaresfs.coares.quorum.Nodes;
import org.coaresfs.coares.quorum.Quorum;
import org.coaresfs.protocol.Configuration;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.ViewConsensus;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.transport.NodeException;
import org.coaresfs.protocol.transport.Transport;

/**
 * The paper's four steps: propose, seal, move and finalize. At most one configuration is pending.
 * Any number of drivers may work on it, and any may stop at any point. It has no state of its own.
 */
public final class Reconfigurer {
  /** How often a decision is tried again when only the epoch has moved under it. */
  private static final int MAX_PROPOSALS = 16;

  private final Nodes nodes;
  private final WriteOnceBlocks blocks;
  private final ViewConsensus consensus;

  public Reconfigurer(Nodes nodes, WriteOnceBlocks blocks, ViewConsensus consensus) {
    this.nodes = nodes;
    this.blocks = blocks;
    this.consensus = consensus;
  }

  /** The view that consensus decided last. */
  public CompletableFuture<View> readView() {
    return consensus.read().thenApply(this::learnt);
  }

  /** All four steps, from the view that is the last now. */
  public CompletableFuture<View> reconfigure(
      List<Member> members, Scheme scheme, Supervisor supervisor) {
    return readView()
        .thenCompose(base -> propose(base, members, scheme))
        .thenCompose(proposed -> complete(proposed, supervisor));
  }

  /**
   * Makes a configuration pending, once each of its members has answered. It fails with {@link
   * ReconfigurationConflictException} if one is pending in {@code base}, or another was proposed
   * since.
   */
  public CompletableFuture<View> propose(View base, List<Member> members, Scheme scheme) {
    return base.pending().isPresent()
        ? failedFuture(
            new ReconfigurationConflictException(
                "configuration "
                    + base.newest().index()
                    + " is still pending; let it finish, or abandon it"))
        : replacePending(base, members, scheme);
  }

  /**
   * Like {@link #propose}, but abandons the pending configuration, and with it every commit made
   * there.
   */
  public CompletableFuture<View> replacePending(View base, List<Member> members, Scheme scheme) {
    return Futures.start(
        () -> {
          Configuration wanted = base.propose(members, scheme).newest();
          return Futures.all(members.stream().map(member -> checkMayJoin(member, base)).toList())
              .thenCompose(
                  done -> decide(base, view -> view.propose(members, scheme), MAX_PROPOSALS))
              .thenCompose(
                  decided ->
                      decided.newest().equals(wanted)
                          ? completedFuture(decided)
                          : failedFuture(lostTo(decided)));
        });
  }

  /**
   * Seals, moves and finalizes the view's pending configuration, if it has one. It gives a view in
   * which that is done, by this driver or another.
   */
  public CompletableFuture<View> complete(View proposed, Supervisor supervisor) {
    nodes.learn(proposed);
    long target = proposed.newest().index();
    if (proposed.pending().isEmpty()) {
      return completedFuture(proposed);
    }
    return seal()
        .thenCompose(done -> new Transfer(nodes, blocks, supervisor, target).run())
        .thenCompose(moved -> decide(proposed, View::finalized, MAX_PROPOSALS))
        .thenCompose(
            decided ->
                decided.current().index() == target
                    ? announce(proposed.members(), decided)
                    : failedFuture(lostTo(decided)));
  }

  /**
   * A node that has learnt the view refuses every request of an older one, which is all a seal is.
   */
  private CompletableFuture<?> seal() {
    return nodes
        .retrying(
            view -> {
              List<Member> old = view.current().members();
              return Quorum.thorough(
                  nodes,
                  old,
                  KeyPages.coveringQuorum(view.current()),
                  i -> nodes.teach(old.get(i), view));
            })
        .thenCompose(done -> announce(nodes.view().newest().members(), nodes.view()));
  }

  /** Tells those who answer. The others learn the view from the next request that reaches them. */
  private CompletableFuture<View> announce(List<Member> members, View view) {
    return Quorum.thorough(nodes, members, 1, i -> nodes.teach(members.get(i), view))
        .handle((told, failure) -> view);
  }

  /**
   * Decides the change, unless the sequence has changed since the base. Gives the last view either
   * way.
   */
  private CompletableFuture<View> decide(View base, UnaryOperator<View> change, int proposals) {
    return consensus
        .propose(change.apply(base))
        .thenApply(this::learnt)
        .thenCompose(
            decided -> {
              if (!decided.configurations().equals(base.configurations())) {
                return completedFuture(decided);
              }
              return proposals > 1
                  ? decide(decided, change, proposals - 1)
                  : failedFuture(
                      new ReconfigurationConflictException(
                          "collection keeps changing the epoch; try again"));
            });
  }

  private CompletableFuture<Void> checkMayJoin(Member member, View view) {
    return nodes
        .call(member, new Request.Describe())
        .thenCompose(reply -> Transport.expect(member, reply, Reply.Description.class))
        .thenCompose(
            node ->
                node.view().filter(own -> !own.volume().equals(view.volume())).isPresent()
                    ? failedFuture(
                        new NodeException(
                            NodeException.Kind.WRONG_VOLUME,
                            "node "
                                + member
                                + " belongs to another volume; use a node with an empty data directory"))
                    : completedFuture(null));
  }

  private View learnt(View view) {
    nodes.learn(view);
    return view;
  }

  private static ReconfigurationConflictException lostTo(View decided) {
    Configuration winner = decided.newest();
    return new ReconfigurationConflictException(
        "another reconfiguration chose %s on %s; check 'status', and run this again if it is still wanted"
            .formatted(winner.scheme(), winner.members()));
  }
}
