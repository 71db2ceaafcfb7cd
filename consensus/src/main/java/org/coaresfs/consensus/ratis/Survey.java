package org.coaresfs.consensus.ratis;

import java.io.IOException;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.coaresfs.consensus.disk.Position;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.time.Waiter;
import org.coaresfs.protocol.transport.NodeException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What the other voters say of themselves.
 *
 * @param others the voters but this node, as far as anyone knows them
 * @param answers of those that answered, and can tell
 */
record Survey(List<Member> others, Map<Member, Standing> answers) {
  private static final Logger LOG = LoggerFactory.getLogger(Survey.class);
  private static final Duration PATIENCE = Duration.ofSeconds(2);

  /**
   * @param known the voters as this node knows them, if it does
   */
  static Survey take(Seat seat, List<Member> known) throws IOException {
    NodeId self = seat.self();
    View view = seat.known().get();
    List<Member> presumed = known.isEmpty() ? VoterPlan.wanted(view.current()) : known;
    Map<Member, Standing> answers = new ConcurrentHashMap<>();
    Waiter.BLOCKING.await(
        Futures.all(
            Stream.concat(presumed.stream(), VoterPlan.wanted(view.current()).stream())
                .distinct()
                .filter(member -> !member.id().equals(self))
                .map(member -> ask(member, seat, answers))
                .toList()));
    Map<Member, Standing> heard = new HashMap<>(answers);
    List<Member> others =
        heard.values().stream()
            .filter(standing -> !standing.voters().isEmpty())
            .max(Comparator.comparingLong(Standing::appliedEntry))
            .map(latest -> latest.voters().stream().map(Standing.Voter::member).toList())
            .orElse(presumed)
            .stream()
            .filter(member -> !member.id().equals(self))
            .toList();
    heard.keySet().retainAll(others);
    return new Survey(others, heard);
  }

  private static CompletableFuture<?> ask(Member member, Seat seat, Map<Member, Standing> answers) {
    return Standing.of(member, seat.transport())
        .orTimeout(PATIENCE.toMillis(), TimeUnit.MILLISECONDS)
        .exceptionallyCompose(
            failure ->
                NodeException.is(NodeException.Kind.INVALID, failure)
                    ? ElderTerm.of(member, seat, PATIENCE).thenApply(Standing::ofElder)
                    : CompletableFuture.failedFuture(failure))
        .handle(
            (standing, failure) -> {
              if (failure != null) {
                LOG.debug("{} does not say how it stands: {}", member, failure.toString());
              } else if (standing.knowsItsTerm()) {
                answers.put(member, standing);
              }
              return true;
            });
  }

  /**
   * A term at least as high as any in which this node has helped to elect a leader, once so many
   * have answered that one of them was in each such majority.
   */
  OptionalLong highestTerm() {
    int voters = others.size() + 1;
    int needed = Math.min(others.size(), voters - voters / 2);
    return answers.size() < needed
        ? OptionalLong.empty()
        : OptionalLong.of(answers.values().stream().mapToLong(Standing::term).max().orElse(0));
  }

  /** The latest entry of any other voter, if every one of them can tell. */
  Optional<Position> furthestOfAll() {
    List<Position> ends =
        answers.values().stream().flatMap(standing -> standing.promised().stream()).toList();
    return ends.size() < others.size() ? Optional.empty() : ends.stream().reduce(Position::max);
  }

  /** The voter that is best placed to lead, among those in which no damage is known. */
  Optional<Member> soundest() {
    Comparator<Standing> fitness =
        Comparator.comparing((Standing each) -> !each.full())
            .thenComparingLong(Standing::appliedEntry);
    return answers.entrySet().stream()
        .filter(answer -> answer.getValue().takesPart() && !answer.getValue().damaged())
        .max(Map.Entry.comparingByValue(fitness))
        .map(Map.Entry::getKey);
  }

  Optional<Member> soundestWithSpace() {
    return soundest().filter(member -> !Objects.requireNonNull(answers.get(member)).full());
  }

  /** Whether this node can give up its state now, and have it back from the others. */
  boolean canDoWithoutThisNode() {
    long working = answers.values().stream().filter(Standing::takesPart).count();
    return soundest().isPresent()
        && working >= Math.min(others.size(), (others.size() + 1) / 2 + 1)
        && answers.values().stream()
            .noneMatch(other -> other.role() == Standing.Role.LEADER && other.damaged());
  }
}
