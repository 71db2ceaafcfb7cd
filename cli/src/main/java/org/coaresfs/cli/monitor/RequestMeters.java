package org.coaresfs.cli.monitor;

import static java.util.Objects.requireNonNull;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Timer;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.transport.NodeException;
import org.coaresfs.protocol.transport.RequestHandler;
import org.coaresfs.protocol.transport.Transport;
import org.jspecify.annotations.Nullable;

/** Measures the requests that a node serves, or that a mount sends. Thread-safe. */
final class RequestMeters {
  private final Meters meters;
  private final Counter asked;
  private final Counter answered;
  private final Map<NodeException.Kind, Counter> failures = new EnumMap<>(NodeException.Kind.class);

  /** By a request's class, or by its service. */
  private final Map<Object, Timer> timers = new ConcurrentHashMap<>();

  RequestMeters(Meters meters) {
    this.meters = meters;
    String help = "Payload of requests and replies, without framing";
    asked = meters.counter("payload.bytes", help, "in", "request");
    answered = meters.counter("payload.bytes", help, "in", "reply");
    for (NodeException.Kind kind : NodeException.Kind.values()) {
      failures.put(
          kind,
          meters.counter(
              "request.failures",
              "Requests that failed",
              "reason",
              kind.name().toLowerCase(Locale.ROOT)));
    }
  }

  RequestHandler serving(RequestHandler node) {
    return request -> measure(request, () -> node.handle(request));
  }

  Transport sending(Transport network) {
    return new Transport() {
      @Override
      public CompletableFuture<Reply> call(Member to, Request request) {
        return measure(request, () -> network.call(to, request));
      }

      @Override
      public void onAnnouncement(Consumer<View> listener) {
        network.onAnnouncement(listener);
      }
    };
  }

  private CompletableFuture<Reply> measure(
      Request request, Supplier<CompletableFuture<Reply>> call) {
    Timer timer =
        timers.computeIfAbsent(
            request instanceof Request.ServiceCall to ? to.service() : request.getClass(),
            this::timer);
    asked.increment(payloadBytes(request));
    long start = System.nanoTime();
    CompletableFuture<Reply> reply = Futures.start(call);
    reply.whenComplete(
        (answer, failure) -> {
          timer.record(System.nanoTime() - start, TimeUnit.NANOSECONDS);
          count(answer, failure);
        });
    return reply;
  }

  private void count(@Nullable Reply reply, @Nullable Throwable failure) {
    if (failure != null) {
      NodeException.Kind kind =
          Futures.cause(failure) instanceof NodeException e ? e.kind() : NodeException.Kind.FAILED;
      requireNonNull(failures.get(kind)).increment();
    } else if (reply instanceof Reply.FragmentData data) {
      answered.increment(data.fragment().data().length());
    } else if (reply instanceof Reply.StrictState state) {
      answered.increment(state.value().map(Bytes::length).orElse(0));
    } else if (reply instanceof Reply.ServiceReply service) {
      answered.increment(service.payload().length());
    }
  }

  private Timer timer(Object kind) {
    String name =
        kind instanceof Class<?> type
            ? type.getSimpleName().replaceAll("(?<=.)([A-Z])", "_$1")
            : kind.toString();
    return meters.timer(
        "request.duration", "Time from a request to its reply", name.toLowerCase(Locale.ROOT));
  }

  private static int payloadBytes(Request request) {
    if (request instanceof Request.PutFragment put) {
      return put.fragment().data().length();
    } else if (request instanceof Request.PutStrict put) {
      return put.value().length();
    }
    return request instanceof Request.ServiceCall call ? call.payload().length() : 0;
  }
}
