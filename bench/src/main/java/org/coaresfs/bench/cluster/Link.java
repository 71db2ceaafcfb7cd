package org.coaresfs.bench.cluster;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.time.Scheduler;
import org.coaresfs.protocol.transport.Transport;

/**
 * A client's transport, with its bytes counted and each round trip made longer. Calls that overlap
 * are delayed side by side, as on a long wire. Thread-safe.
 */
record Link(Transport wire, Scheduler scheduler, Duration delay, Traffic traffic)
    implements Transport {
  @Override
  public CompletableFuture<Reply> call(Member to, Request request) {
    traffic.count(request);
    return wire.call(to, request).thenCompose(this::deliver);
  }

  private CompletableFuture<Reply> deliver(Reply reply) {
    traffic.count(reply);
    return delay.isZero()
        ? CompletableFuture.completedFuture(reply)
        : scheduler.delay(delay).thenApply(elapsed -> reply);
  }

  @Override
  public void onAnnouncement(Consumer<View> listener) {
    wire.onAnnouncement(listener);
  }
}
