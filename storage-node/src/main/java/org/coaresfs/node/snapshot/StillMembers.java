package org.coaresfs.node.snapshot;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.io.IOException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.coaresfs.protocol.Configuration;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.Tag;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.MalformedException;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.message.Service;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.time.Scheduler;
import org.coaresfs.protocol.time.Waiter;
import org.coaresfs.protocol.transport.NodeException;
import org.coaresfs.protocol.transport.Transport;

/**
 * The members that stand still for one attempt at a snapshot. They are always enough to have a
 * majority of every register's group. Owned by one thread.
 */
final class StillMembers implements AutoCloseable {
  /** Writers wait already, so the last members get little time once there are enough. */
  private static final Duration STRAGGLING = Duration.ofMillis(10);

  private static final Duration RETRY_PAUSE = Duration.ofMillis(100);
  private static final int TRIES = 3;

  private final Transport transport;
  private final Scheduler scheduler;
  private final Waiter waiter;
  private final View view;
  private final long attempt;
  private final Map<Member, Long> tickets = new LinkedHashMap<>();

  StillMembers(Transport transport, Scheduler scheduler, Waiter waiter, View view) {
    this.transport = transport;
    this.scheduler = scheduler;
    this.waiter = waiter;
    this.view = view;
    this.attempt = scheduler.randomLong();
  }

  Configuration configuration() {
    return view.current();
  }

  /** Stops their puts. Only those that have said so when this returns are ever read. */
  void stop(int patienceMillis) throws IOException {
    CutMessage stand = new CutMessage.Stand(attempt, patienceMillis, view);
    Map<Member, CompletableFuture<CutMessage>> answers = new LinkedHashMap<>();
    CompletableFuture<Void> heard = new CompletableFuture<>();
    AtomicInteger standing = new AtomicInteger();
    for (Member member : view.members()) {
      answers.put(member, call(member, stand));
    }
    for (CompletableFuture<CutMessage> pending : answers.values()) {
      pending.thenAccept(
          answer -> {
            if (answer instanceof CutMessage.Standing && standing.incrementAndGet() == needed()) {
              scheduler.schedule(STRAGGLING, () -> heard.complete(null));
            }
          });
    }
    Futures.all(answers.values()).whenComplete((done, failure) -> heard.complete(null));
    waiter.await(heard);
    String problem = "";
    for (Map.Entry<Member, CompletableFuture<CutMessage>> each : answers.entrySet()) {
      if (each.getValue().isDone()) {
        try {
          tickets.put(each.getKey(), open(each.getValue(), CutMessage.Standing.class).ticket());
        } catch (CutLostException e) {
          problem = "node " + each.getKey() + " " + e.getMessage();
        }
      }
    }
    requireEnough(problem);
  }

  /** Lets their puts go on, in the cut's view. Whoever misses this hears of it from a writer. */
  void announce(View cut) {
    view.members().forEach(member -> transport.call(member, new Request.Learn(cut)));
  }

  /** The tags that each member holds of these keys, for every member that is left afterwards. */
  Map<Member, List<Tag>> tags(List<RegisterKey> keys) throws IOException {
    Map<Member, CompletableFuture<CutMessage>> answers = new LinkedHashMap<>();
    tickets.forEach(
        (member, ticket) ->
            answers.put(member, insist(member, new CutMessage.ReadTags(ticket, keys), TRIES)));
    Map<Member, List<Tag>> tags = new LinkedHashMap<>();
    for (Map.Entry<Member, CompletableFuture<CutMessage>> each : answers.entrySet()) {
      openOrDrop(each.getKey(), each.getValue(), CutMessage.Tags.class)
          .ifPresent(found -> tags.put(each.getKey(), found.tags()));
    }
    return tags;
  }

  /** The payloads of the first few keys; none if the member has had to be dropped. */
  List<Bytes> payloads(Member member, List<RegisterKey> keys) throws IOException {
    CutMessage read = new CutMessage.ReadPayloads(requireNonNull(tickets.get(member)), keys);
    return openOrDrop(member, insist(member, read, TRIES), CutMessage.Payloads.class)
        .map(CutMessage.Payloads::payloads)
        .orElse(List.of());
  }

  /** A member that misses this drops its copy later by itself. */
  @Override
  public void close() {
    view.members().forEach(member -> call(member, new CutMessage.Release(attempt)));
  }

  private int needed() {
    Scheme scheme = view.current().scheme();
    return view.members().size() - (scheme.n() - scheme.majority());
  }

  private void requireEnough(String problem) throws CutLostException {
    if (tickets.size() < needed()) {
      throw new CutLostException(
          "it needs %d of the %d members, and %s"
              .formatted(needed(), view.members().size(), problem));
    }
  }

  private <M extends CutMessage> Optional<M> openOrDrop(
      Member member, CompletableFuture<CutMessage> answer, Class<M> expected) throws IOException {
    try {
      return Optional.of(open(answer, expected));
    } catch (CutLostException e) {
      tickets.remove(member);
      requireEnough("node " + member + " " + e.getMessage());
      return Optional.empty();
    }
  }

  private <M extends CutMessage> M open(CompletableFuture<CutMessage> pending, Class<M> expected)
      throws IOException {
    CutMessage answer;
    try {
      answer = waiter.await(pending);
    } catch (NodeException | MalformedException e) {
      throw new CutLostException("fails (" + e.getMessage() + ")");
    }
    if (!expected.isInstance(answer)) {
      throw new CutLostException("restarted, or did not hear of the cut in time");
    }
    return expected.cast(answer);
  }

  private CompletableFuture<CutMessage> insist(Member member, CutMessage message, int tries) {
    return call(member, message)
        .exceptionallyCompose(
            failure ->
                tries == 1
                    ? failedFuture(failure)
                    : scheduler
                        .delay(RETRY_PAUSE)
                        .thenCompose(rested -> insist(member, message, tries - 1)));
  }

  private CompletableFuture<CutMessage> call(Member member, CutMessage message) {
    return transport
        .call(member, Service.SNAPSHOT, CutCodec.encode(message))
        .thenApply(CutCodec::decode);
  }
}
