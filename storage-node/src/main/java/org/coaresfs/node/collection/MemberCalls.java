package org.coaresfs.node.collection;

import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.MalformedException;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.message.Service;
import org.coaresfs.protocol.time.Backoff;
import org.coaresfs.protocol.time.Scheduler;
import org.coaresfs.protocol.time.Waiter;
import org.coaresfs.protocol.transport.NodeException;
import org.coaresfs.protocol.transport.Transport;

/** A driver's blocking calls to single members, each tried a few times. It has no state. */
record MemberCalls(Transport transport, Scheduler scheduler, Waiter waiter) {
  private static final int ATTEMPTS = 4;

  interface Condition {
    boolean holds() throws IOException;
  }

  <M extends Message> M call(Member member, Message call, Class<M> expected) throws IOException {
    Bytes payload = MessageCodec.encode(call);
    Message answer;
    try {
      answer =
          MessageCodec.decode(
              insist(member, () -> transport.call(member, Service.COLLECTION, payload)));
    } catch (MalformedException e) {
      throw CollectionException.blocked(
          "node "
              + member
              + " cannot be understood ("
              + e.getMessage()
              + "); run one release on all nodes",
          e);
    }
    if (!expected.isInstance(answer)) {
      throw overtaken(member);
    }
    return expected.cast(answer);
  }

  static CollectionException overtaken(Member member) {
    return CollectionException.disturbed(
        "node " + member + " restarted, or began another round or a reconfiguration");
  }

  /** Waits until the condition holds, and gives false if patience ends first. */
  boolean poll(Condition condition, Duration patience) throws IOException {
    long start = scheduler.nanoTime();
    Backoff backoff = new Backoff(scheduler, Duration.ofMillis(50), Duration.ofSeconds(1));
    while (!condition.holds()) {
      if (scheduler.nanoTime() - start > patience.toNanos()) {
        return false;
      }
      waiter.await(scheduler.delay(backoff.next()));
    }
    return true;
  }

  void teach(Member member, View view) throws IOException {
    insist(member, () -> transport.call(member, new Request.Learn(view)));
  }

  /** Sends a call that nothing depends on, and does not wait for the answer. */
  void hint(Member member, Message call) {
    transport.call(member, Service.COLLECTION, MessageCodec.encode(call));
  }

  private <T> T insist(Member member, Supplier<CompletableFuture<T>> call) throws IOException {
    Backoff backoff = new Backoff(scheduler, Duration.ofMillis(100), Duration.ofSeconds(1));
    for (int attempt = 1; ; attempt++) {
      try {
        return waiter.await(call.get());
      } catch (NodeException e) {
        if (attempt == ATTEMPTS) {
          throw CollectionException.blocked(
              "collection needs every member, but node %s fails (%s); bring it back, or remove it with 'reconfigure'"
                  .formatted(member, e.getMessage()),
              e);
        }
        waiter.await(scheduler.delay(backoff.next()));
      }
    }
  }
}
