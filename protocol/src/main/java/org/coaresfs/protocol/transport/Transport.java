package org.coaresfs.protocol.transport;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.message.Service;

/**
 * Carries calls to nodes. Thread-safe; futures complete on its threads, which must not be blocked.
 */
public interface Transport {
  /**
   * Sends a request. The future fails with a {@link NodeException} if the node refuses it, cannot
   * be reached, or falls silent for a few seconds; the request may then have been served or not.
   */
  CompletableFuture<Reply> call(Member to, Request request);

  /** Registers a listener for the views that connected nodes announce. */
  void onAnnouncement(Consumer<View> listener);

  /** Calls one of a node's services. */
  default CompletableFuture<Bytes> call(Member to, Service service, Bytes payload) {
    return call(to, new Request.ServiceCall(service, payload), Reply.ServiceReply.class)
        .thenApply(Reply.ServiceReply::payload);
  }

  /** Sends a request that has only one kind of reply. */
  default <R extends Reply> CompletableFuture<R> call(
      Member to, Request request, Class<R> expected) {
    return call(to, request).thenCompose(reply -> expect(to, reply, expected));
  }

  /** The reply as the expected type, or a failure that names the node. */
  static <R extends Reply> CompletableFuture<R> expect(
      Member from, Reply reply, Class<R> expected) {
    return expected.isInstance(reply)
        ? completedFuture(expected.cast(reply))
        : failedFuture(
            new NodeException(
                NodeException.Kind.INVALID,
                "node " + from + " answered out of turn with " + reply.getClass().getSimpleName()));
  }
}
