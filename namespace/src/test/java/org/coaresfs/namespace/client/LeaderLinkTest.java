package org.coaresfs.namespace.client;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.Permit;
import org.coaresfs.namespace.testing.LocalGroup;
import org.coaresfs.namespace.testing.ManualTime;
import org.coaresfs.namespace.wire.Answer;
import org.coaresfs.namespace.wire.Call;
import org.coaresfs.namespace.wire.PastQuery;
import org.coaresfs.namespace.wire.Query;
import org.coaresfs.namespace.wire.Result;
import org.coaresfs.protocol.KnownView;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.transport.NodeException;
import org.coaresfs.protocol.transport.Transport;
import org.junit.jupiter.api.Test;

class LeaderLinkTest implements Transport {
  private static final Bytes RESULT = Bytes.utf8("result");
  private static final Duration PATIENCE = Duration.ofSeconds(60);
  private static final Call SURVEY = new Call.Ask(new Query.OnPast(new PastQuery.Survey()), true);

  private final ManualTime time = new ManualTime();
  private final KnownView known = new KnownView(LocalGroup.VIEW);
  private final LeaderLink link = new LeaderLink(this, time, known, PATIENCE);
  private final Map<Long, CompletableFuture<Reply>> nodes = new HashMap<>();
  private final List<Long> asked = new ArrayList<>();
  private final Set<Long> elders = new HashSet<>();

  @Test
  void aCallFollowsTheHintAndTheNextGoesStraightThere() {
    nodes.put(1L, pointingTo(3));
    nodes.put(3L, leading());

    assertThat(callFor(Duration.ofMillis(10))).isCompletedWithValue(RESULT);
    assertThat(callFor(Duration.ZERO)).isCompletedWithValue(RESULT);
    assertThat(asked).containsExactly(1L, 3L, 3L);
    assertThat(time.pending()).isZero();
  }

  @Test
  void aFrozenLeaderIsPassedOverWithinSeconds() {
    nodes.put(1L, new CompletableFuture<>());
    nodes.put(2L, pointingTo(1));
    nodes.put(3L, pointingTo(1));
    CompletableFuture<Bytes> call = callFor(Duration.ofSeconds(2));
    assertThat(call).isNotDone();

    nodes.put(3L, leading());
    time.advance(Duration.ofMillis(500));

    assertThat(call).isCompletedWithValue(RESULT);
    assertThat(asked).containsOnlyOnce(1L);
  }

  @Test
  void aSlowLeadersAnswerStillCounts() {
    nodes.put(1L, new CompletableFuture<>());
    CompletableFuture<Bytes> call = callFor(Duration.ofSeconds(10));

    nodes.get(1L).complete(leading().join());

    assertThat(call).isCompletedWithValue(RESULT);
  }

  @Test
  void aRetiredNodeLeadsTheWayToTheNewOnes() {
    View moved =
        known.get().propose(List.of(LocalGroup.member(9)), Scheme.parse("replica:1")).finalized();
    nodes.put(2L, reply(new Answer(Optional.empty(), Optional.empty(), Optional.of(moved))));
    nodes.put(9L, leading());

    assertThat(callFor(Duration.ofSeconds(1))).isCompletedWithValue(RESULT);
    assertThat(known.get()).isEqualTo(moved);
  }

  @Test
  void withNoLeaderACallFailsWhenPatienceEndsAndThenRests() {
    CompletableFuture<Bytes> call = callFor(PATIENCE.minusMillis(1));
    assertThat(call).isNotDone();

    time.advance(Duration.ofSeconds(1));

    assertThatThrownBy(call::join)
        .hasCauseInstanceOf(NoLeaderException.class)
        .hasMessageContaining("is down");
    assertThat(asked).hasSizeLessThan(1000);
    assertThat(time.pending()).isZero();
  }

  /** A collector that took its word would sweep what only snapshots and history name. */
  @Test
  void aFollowerOfTheFirstReleaseDoesNotSpeakForTheVolume() {
    elders.add(1L);
    nodes.put(1L, pointingTo(3));
    nodes.put(3L, leading());

    assertThat(callFor(SURVEY, Duration.ofSeconds(1))).isCompletedWithValue(RESULT);
  }

  @Test
  void aLeaderOfTheFirstReleaseDoes() {
    elders.addAll(List.of(1L, 3L));
    nodes.put(1L, pointingTo(3));
    nodes.put(3L, leading());

    assertThat(callFor(SURVEY, Duration.ofSeconds(1)))
        .isCompletedWithValue(Result.refusal(Errno.EOPNOTSUPP));
  }

  @Test
  void aNodeThatIsUpgradedDuringACallIsHeardAsWhatItIsThen() {
    elders.add(1L);
    nodes.put(1L, pointingTo(2));
    CompletableFuture<Bytes> call = callFor(SURVEY, Duration.ofSeconds(1));
    nodes.clear();
    time.advance(Duration.ofSeconds(5));

    elders.clear();
    nodes.put(1L, leading());
    time.advance(Duration.ofSeconds(5));

    assertThat(call).isCompletedWithValue(RESULT);
  }

  @Override
  public CompletableFuture<Reply> call(Member to, Request request) {
    asked.add(to.id().value());
    Call sent = Call.Envelope.decode(((Request.ServiceCall) request).payload()).call();
    if (elders.contains(to.id().value())
        && nodes.containsKey(to.id().value())
        && sent.equals(SURVEY)) {
      return failedFuture(new NodeException(NodeException.Kind.INVALID, "an unknown call"));
    }
    return nodes.getOrDefault(
        to.id().value(),
        failedFuture(new NodeException(NodeException.Kind.UNREACHABLE, to + " is down")));
  }

  @Override
  public void onAnnouncement(Consumer<View> listener) {}

  private CompletableFuture<Bytes> callFor(Duration wait) {
    return callFor(new Call.Voters(), wait);
  }

  private CompletableFuture<Bytes> callFor(Call sent, Duration wait) {
    CompletableFuture<Bytes> call = link.call(sent, Permit.ALWAYS);
    time.advance(wait);
    return call;
  }

  private static CompletableFuture<Reply> leading() {
    return reply(new Answer(Optional.of(RESULT), Optional.empty(), Optional.empty()));
  }

  private static CompletableFuture<Reply> pointingTo(int leader) {
    return reply(
        new Answer(Optional.empty(), Optional.of(LocalGroup.member(leader)), Optional.empty()));
  }

  private static CompletableFuture<Reply> reply(Answer answer) {
    return completedFuture(new Reply.ServiceReply(answer.encode()));
  }
}
