package org.coaresfs.fragmentation.testing;

import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;
import org.coaresfs.coares.Coares;
import org.coaresfs.coares.replica.Replica;
import org.coaresfs.protocol.KnownView;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.time.Scheduler;
import org.coaresfs.protocol.transport.NodeException;
import org.coaresfs.protocol.transport.Transport;

/** One client's transport to a {@link MemoryCluster}. It counts traffic, and loses it on demand. */
public final class Link implements Transport {
  /** What happens to a request. */
  public enum Fate {
    SERVED,
    LOST,
    REPLY_LOST
  }

  private static final Duration PATIENCE = Duration.ofSeconds(60);

  private final Scheduler scheduler;
  private final Map<Member, Replica> replicas;
  private final Coares coares;
  private final Map<Class<?>, Long> counts = new ConcurrentHashMap<>();
  private final AtomicLong sentBytes = new AtomicLong();
  private final AtomicLong fetchedBytes = new AtomicLong();
  private volatile Function<Request, Fate> fates = request -> Fate.SERVED;

  Link(Scheduler scheduler, Map<Member, Replica> replicas, View view) {
    this.scheduler = scheduler;
    this.replicas = replicas;
    this.coares = new Coares(this, scheduler, new KnownView(view), PATIENCE);
  }

  public Coares coares() {
    return coares;
  }

  public void decideBy(Function<Request, Fate> rule) {
    fates = rule;
  }

  public void heal() {
    decideBy(request -> Fate.SERVED);
  }

  /** How many requests of a kind went out, to all nodes together. */
  public long count(Class<? extends Request> kind) {
    return counts.getOrDefault(kind, 0L);
  }

  /** The bytes of the fragments that went out, to all nodes together. */
  public long sentBytes() {
    return sentBytes.get();
  }

  public long fetchedBytes() {
    return fetchedBytes.get();
  }

  public void resetCounts() {
    counts.clear();
    sentBytes.set(0);
    fetchedBytes.set(0);
  }

  @Override
  public CompletableFuture<Reply> call(Member to, Request request) {
    counts.merge(request.getClass(), 1L, Long::sum);
    if (request instanceof Request.PutFragment put) {
      sentBytes.addAndGet(put.fragment().data().length());
    }
    Fate fate = fates.apply(request);
    return scheduler
        .delay(Duration.ofNanos(20_000))
        .thenCompose(sent -> fate == Fate.LOST ? silence(to) : replicas.get(to).handle(request))
        .thenCompose(reply -> fate == Fate.SERVED ? received(reply) : silence(to));
  }

  @Override
  public void onAnnouncement(Consumer<View> listener) {}

  private CompletableFuture<Reply> received(Reply reply) {
    if (reply instanceof Reply.FragmentData found) {
      fetchedBytes.addAndGet(found.fragment().data().length());
    }
    return CompletableFuture.completedFuture(reply);
  }

  private static CompletableFuture<Reply> silence(Member node) {
    return CompletableFuture.failedFuture(
        new NodeException(NodeException.Kind.UNREACHABLE, node + " does not answer"));
  }
}
