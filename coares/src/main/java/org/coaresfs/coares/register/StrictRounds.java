package org.coaresfs.coares.register;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import org.coaresfs.coares.placement.Placement;
import org.coaresfs.coares.quorum.Nodes;
import org.coaresfs.coares.quorum.Quorum;
import org.coaresfs.protocol.Configuration;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.Tag;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.MalformedException;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.time.Futures;

/** The two rounds of a strict register within one view: ABD-DAP with claims. */
record StrictRounds(Nodes nodes, View view, RegisterKey key) {
  /** A value, and the tag that it was found or put at. */
  record Stored(Tag tag, StrictValue value) {
    static final Stored NOTHING = new Stored(Tag.ZERO, StrictValue.ABSENT);
  }

  /**
   * The highest value that get-data met.
   *
   * @param settled whether every later get-data will meet it too, with no write-back
   */
  record Found(Stored stored, boolean settled) {}

  /** Asks a majority of each configuration. Only the newest is claimed; the other is sealed. */
  CompletableFuture<Found> getData(Tag claim, Stored cached) {
    List<CompletableFuture<List<Reply.StrictState>>> rounds = new ArrayList<>();
    for (Configuration configuration : view.configurations()) {
      Tag claimed = configuration.index() == view.newest().index() ? claim : Tag.ZERO;
      Request.GetStrict get =
          new Request.GetStrict(view.revision(), configuration.index(), key, claimed, cached.tag());
      rounds.add(round(configuration, get, Reply.StrictState.class));
    }
    return Futures.collect(rounds).thenApply(states -> highest(states, cached));
  }

  CompletableFuture<Void> putData(Stored stored, Tag nextClaim) {
    Request.PutStrict put =
        new Request.PutStrict(
            view.revision(), key, stored.tag(), nextClaim, stored.value().encode());
    return round(view.newest(), put, Reply.Done.class).thenAccept(acks -> {});
  }

  private static Found highest(List<List<Reply.StrictState>> states, Stored cached) {
    Reply.StrictState highest =
        states.stream()
            .flatMap(List::stream)
            .max(Comparator.comparing(Reply.StrictState::tag))
            .orElseThrow();
    Tag tag = highest.tag();
    boolean settled =
        states.get(states.size() - 1).stream().allMatch(state -> state.tag().equals(tag));
    if (tag.equals(Tag.ZERO) || tag.equals(cached.tag())) {
      return new Found(tag.equals(Tag.ZERO) ? Stored.NOTHING : cached, settled);
    }
    Bytes value =
        highest
            .value()
            .orElseThrow(
                () -> new MalformedException("a node sent tag " + tag + " without its value"));
    return new Found(new Stored(tag, StrictValue.decode(value)), settled);
  }

  private <R extends Reply> CompletableFuture<List<R>> round(
      Configuration configuration, Request.InView request, Class<R> expected) {
    List<Member> group = Placement.group(configuration, key);
    int majority = configuration.scheme().majority();
    IntFunction<CompletableFuture<R>> call =
        position -> nodes.call(view, group.get(position), request, expected);
    boolean onlyReads = request instanceof Request.GetStrict get && get.claim().equals(Tag.ZERO);
    CompletableFuture<List<Quorum.Answer<R>>> round =
        onlyReads
            ? nodes.frugal().first(group, majority, call)
            : Quorum.first(nodes, group, majority, call);
    return round.thenApply(answers -> answers.stream().map(Quorum.Answer::value).toList());
  }
}
