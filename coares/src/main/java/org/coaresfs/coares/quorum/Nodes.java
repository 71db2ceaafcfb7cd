package org.coaresfs.coares.quorum;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.Stream;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.KnownView;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.time.Scheduler;
import org.coaresfs.protocol.transport.NodeException;
import org.coaresfs.protocol.transport.Transport;
import org.jspecify.annotations.Nullable;

/** A client's way to the nodes: it follows the view, and remembers who is slow. Thread-safe. */
public final class Nodes {
  private static final long SEARCH_INTERVAL_NANOS = TimeUnit.SECONDS.toNanos(1);

  private final Transport transport;
  private final Scheduler scheduler;
  private final KnownView known;
  private final Duration patience;
  private final List<Address> seeds;

  /** Those that failed or lagged, and have not answered since. */
  private final Set<NodeId> suspects = ConcurrentHashMap.newKeySet();

  private final AtomicLong lastSearchNanos;
  private final FrugalRounds frugal = new FrugalRounds(this);

  public Nodes(
      Transport transport,
      Scheduler scheduler,
      KnownView known,
      Duration patience,
      List<Address> seeds) {
    this.transport = transport;
    this.scheduler = scheduler;
    this.known = known;
    this.patience = patience;
    this.seeds = List.copyOf(seeds);
    this.lastSearchNanos = new AtomicLong(scheduler.nanoTime() - SEARCH_INTERVAL_NANOS);
    transport.onAnnouncement(known::learn);
    known.onChange(view -> suspects.removeIf(node -> !view.contains(node)));
    known.onChange(frugal::forgetAllBut);
  }

  public View view() {
    return known.get();
  }

  public void learn(View view) {
    known.learn(view);
  }

  public Scheduler scheduler() {
    return scheduler;
  }

  public FrugalRounds frugal() {
    return frugal;
  }

  /**
   * Makes attempts, each in the newest view, until one succeeds, one fails for good, or patience
   * ends. {@link Setback} and {@link UnavailableException} are the failures that pass.
   */
  public <T extends @Nullable Object> CompletableFuture<T> retrying(
      Function<View, CompletableFuture<T>> attempt) {
    return new Attempts<>(this, attempt).start(patience);
  }

  /**
   * Calls a node in a view, teaching it first if need be. A newer view or a refusal is a setback.
   */
  public <R extends Reply> CompletableFuture<R> call(
      View view, Member to, Request.InView request, Class<R> expected) {
    return call(to, request)
        .thenCompose(
            reply ->
                reply instanceof Reply.Behind
                    ? teach(to, view).thenCompose(done -> call(to, request))
                    : completedFuture(reply))
        .thenCompose(
            reply -> {
              if (reply instanceof Reply.Stale stale) {
                known.learn(stale.view());
                return failedFuture(Setback.newerView());
              } else if (reply instanceof Reply.Refused refused) {
                return failedFuture(Setback.contention(refused.higher()));
              }
              return Transport.expect(to, reply, expected);
            });
  }

  /** Calls a node, whatever view it is in. */
  public CompletableFuture<Reply> call(Member to, Request request) {
    return transport
        .call(to, request)
        .whenComplete(
            (reply, failure) -> {
              if (failure == null) {
                suspects.remove(to.id());
              } else if (!NodeException.is(NodeException.Kind.NO_SPACE, failure)) {
                suspect(to);
              }
            });
  }

  public CompletableFuture<Reply> teach(Member to, View view) {
    return call(to, new Request.Learn(view));
  }

  public boolean isSuspect(Member member) {
    return suspects.contains(member.id());
  }

  /** Has reads avoid the node, and writes not wait for it, until it next answers. */
  public void suspect(Member member) {
    suspects.add(member.id());
  }

  /**
   * Asks the seeds and the members whether the volume has moved on. Their failures add nothing to
   * the one that led here, which the operation reports.
   */
  void searchForNewerView() {
    long now = scheduler.nanoTime();
    long last = lastSearchNanos.get();
    if (now - last >= SEARCH_INTERVAL_NANOS && lastSearchNanos.compareAndSet(last, now)) {
      Stream.concat(seeds.stream(), view().members().stream().map(Member::address))
          .distinct()
          .map(
              address ->
                  transport.call(
                      Member.at(address), new Request.Describe(), Reply.Description.class))
          .forEach(answer -> answer.thenAccept(node -> node.view().ifPresent(known::learn)));
    }
  }
}
