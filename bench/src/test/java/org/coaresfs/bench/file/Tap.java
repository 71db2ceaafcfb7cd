package org.coaresfs.bench.file;

import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import org.coaresfs.bench.cluster.Wiring;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.transport.Transport;

/** Sends each request once the gate's future completes, and never if that fails. */
record Tap(Transport wire, Function<Request, CompletableFuture<?>> gate) implements Transport {
  static final CompletableFuture<Void> OPEN = CompletableFuture.completedFuture(null);

  static Wiring gated(Function<Request, CompletableFuture<?>> gate) {
    return Wiring.tapped(wire -> new Tap(wire, gate));
  }

  static Wiring watched(Consumer<Request> watcher) {
    return gated(
        request -> {
          watcher.accept(request);
          return OPEN;
        });
  }

  static boolean isPutData(Request request) {
    return request instanceof Request.PutElement || request instanceof Request.PutStrict;
  }

  @Override
  public CompletableFuture<Reply> call(Member to, Request request) {
    return gate.apply(request).thenCompose(open -> wire.call(to, request));
  }

  @Override
  public void onAnnouncement(Consumer<View> listener) {
    wire.onAnnouncement(listener);
  }
}
