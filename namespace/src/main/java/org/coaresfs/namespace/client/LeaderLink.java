package org.coaresfs.namespace.client;

import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.Permit;
import org.coaresfs.namespace.sessions.SessionId;
import org.coaresfs.namespace.wire.Answer;
import org.coaresfs.namespace.wire.Call;
import org.coaresfs.namespace.wire.Command;
import org.coaresfs.namespace.wire.Query;
import org.coaresfs.namespace.wire.Result;
import org.coaresfs.protocol.KnownView;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.message.Service;
import org.coaresfs.protocol.time.Backoff;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.time.Scheduler;
import org.coaresfs.protocol.transport.NodeException;
import org.coaresfs.protocol.transport.Transport;
import org.jspecify.annotations.Nullable;

/** Finds the leader and keeps to it. Thread-safe. */
final class LeaderLink {
  /** How long a node may take before others are asked too. Its own answer still counts. */
  private static final Duration HEDGE = Duration.ofMillis(1500);

  private static final Duration FIRST_PAUSE = Duration.ofMillis(4);
  private static final Duration LONGEST_PAUSE = Duration.ofMillis(200);

  private final Transport transport;
  private final Scheduler scheduler;
  private final KnownView known;
  private final Duration patience;
  private volatile @Nullable Member leader;

  LeaderLink(Transport transport, Scheduler scheduler, KnownView known, Duration patience) {
    this.transport = transport;
    this.scheduler = scheduler;
    this.known = known;
    this.patience = patience;
  }

  /** The leader's result. The call must be safe to deliver any number of times. */
  CompletableFuture<Bytes> call(Call call, Permit permit) {
    Search search = new Search(call, permit);
    search.ask(Optional.ofNullable(leader));
    Scheduler.Alarm deadline = scheduler.schedule(patience, search::giveUp);
    return search.result.whenComplete((result, failure) -> deadline.cancel());
  }

  private Bytes encode(Call call) {
    return new Call.Envelope(known.get().revision(), call).encode();
  }

  private static boolean isOnPast(Call call) {
    return (call instanceof Call.Ask ask && ask.query() instanceof Query.OnPast)
        || (call instanceof Call.Submit submit
            && submit.submission().command() instanceof Command.OnPast);
  }

  /** The tries at one call. Its state is guarded by this. */
  private final class Search {
    private final Bytes payload;

    /** What a node of the first release is sent instead, if it would refuse the call as invalid. */
    private final Optional<Bytes> substitute;

    /** Whether the substitute only finds out if such a node leads. Its own refusal does not say. */
    private final boolean probes;

    /** Those who have just refused the call. They may be upgraded before the next try. */
    private final Set<Member> elders = ConcurrentHashMap.newKeySet();

    private final Permit permit;
    private final CompletableFuture<Bytes> result = new CompletableFuture<>();
    private final Backoff backoff = new Backoff(scheduler, FIRST_PAUSE, LONGEST_PAUSE);

    /** Those who owe an answer, and so are not asked again. */
    private final Set<Member> asked = new HashSet<>();

    private int turn;
    private volatile String lastProblem = "no node answers";

    Search(Call call, Permit permit) {
      this.permit = permit;
      Call sent =
          call instanceof Call.Submit submit && permit.session().isPresent()
              ? new Call.SubmitWhileAlive(new SessionId(permit.session().getAsLong()), submit)
              : call;
      this.payload = encode(sent);
      this.probes = isOnPast(call);
      if (probes) {
        boolean throughLog = call instanceof Call.Ask ask && ask.throughLog();
        this.substitute = Optional.of(encode(new Call.Ask(new Query.Summarise(), throughLog)));
      } else {
        this.substitute =
            sent instanceof Call.SubmitWhileAlive ? Optional.of(encode(call)) : Optional.empty();
      }
    }

    void ask(Optional<Member> hint) {
      permit
          .check()
          .thenRun(() -> send(hint))
          .whenComplete(
              (sent, refusal) -> {
                if (refusal != null) {
                  result.completeExceptionally(Futures.cause(refusal));
                }
              });
    }

    private void send(Optional<Member> hint) {
      if (result.isDone()) {
        return;
      }
      Optional<Member> chosen = choose(hint);
      if (chosen.isEmpty()) {
        askLater(Optional.empty());
        return;
      }
      Member member = chosen.get();
      // Only one of the hedge and the answer carries the search on, so it never forks.
      AtomicBoolean passedOn = new AtomicBoolean();
      Consumer<Optional<Member>> next =
          whom -> {
            if (passedOn.compareAndSet(false, true)) {
              askLater(whom);
            }
          };
      Scheduler.Alarm hedge = scheduler.schedule(HEDGE, () -> next.accept(Optional.empty()));
      boolean elder = elders.remove(member);
      transport
          .call(member, Service.CONSENSUS, elder ? substitute.orElseThrow() : payload)
          .thenApply(Answer::decode)
          .whenComplete(
              (answer, failure) -> {
                hedge.cancel();
                answered(member);
                if (failure == null) {
                  next.accept(heard(member, answer, elder && probes));
                } else if (!elder
                    && substitute.isPresent()
                    && Futures.cause(failure) instanceof NodeException e
                    && e.kind() == NodeException.Kind.INVALID) {
                  elders.add(member);
                  next.accept(Optional.of(member));
                } else {
                  next.accept(failed(Futures.cause(failure)));
                }
              });
    }

    private Optional<Member> heard(Member member, Answer answer, boolean tooOld) {
      answer.newerView().ifPresent(known::learn);
      if (answer.result().isPresent()) {
        leader = member;
        result.complete(tooOld ? Result.refusal(Errno.EOPNOTSUPP) : answer.result().get());
      } else {
        lastProblem = "the nodes have no leader, so a majority of them is down or cut off";
      }
      return answer.leader();
    }

    private Optional<Member> failed(Throwable failure) {
      lastProblem = String.valueOf(failure.getMessage());
      if (!(failure instanceof NodeException e)
          || e.kind() == NodeException.Kind.INVALID
          || e.kind() == NodeException.Kind.FORBIDDEN) {
        result.completeExceptionally(failure);
      }
      return Optional.empty();
    }

    private synchronized Optional<Member> choose(Optional<Member> hint) {
      if (hint.isPresent() && asked.add(hint.get())) {
        return hint;
      }
      List<Member> members = known.get().members();
      for (int i = 0; i < members.size(); i++) {
        Member member = members.get(turn++ % members.size());
        if (asked.add(member)) {
          return Optional.of(member);
        }
      }
      return Optional.empty();
    }

    private synchronized void answered(Member member) {
      asked.remove(member);
    }

    private synchronized void askLater(Optional<Member> hint) {
      if (!result.isDone()) {
        scheduler.schedule(backoff.next(), () -> ask(hint));
      }
    }

    void giveUp() {
      result.completeExceptionally(
          new NoLeaderException("gave up after " + patience.toSeconds() + " s: " + lastProblem));
    }
  }
}
