package org.coaresfs.simulator.network;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.ReplyCodec;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.message.RequestCodec;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.transport.NodeException;
import org.coaresfs.protocol.transport.RequestHandler;
import org.coaresfs.protocol.transport.Transport;
import org.coaresfs.simulator.time.Chance;
import org.coaresfs.simulator.time.EventLoop;
import org.coaresfs.simulator.time.SimulatedProcess;
import org.jspecify.annotations.Nullable;

/** Carries calls between simulated processes. The running thread owns it. */
public final class SimulatedNetwork {
  /** Stands between the network and every node, where a test can take a rule out. */
  public interface Tampering {
    CompletableFuture<Reply> deliver(Call call, RequestHandler node);
  }

  private static final Duration LONGEST_SILENCE = Duration.ofMillis(500);
  private static final double PERCENT_ENCODED = 5;

  private record Listener(
      SimulatedProcess process, NodeId id, RequestHandler handler, Set<Exchange> serving) {}

  private final EventLoop loop;
  private final Chance chance;
  private final Map<String, Listener> listeners = new HashMap<>();
  private final List<Endpoint> endpoints = new ArrayList<>();
  private final List<Gate> requestGates = new ArrayList<>();

  private BiPredicate<String, String> severed = (from, to) -> false;
  private Tampering tampering = (call, node) -> node.handle(call.request());
  private Weather weather = Weather.CALM;

  private Consumer<Call> onSent = call -> {};
  private BiConsumer<Call, Reply> onServed = (call, reply) -> {};

  public SimulatedNetwork(EventLoop loop) {
    this.loop = loop;
    this.chance = loop.chance();
  }

  public void setWeather(Weather weather) {
    this.weather = weather;
  }

  /** Loses every message from the first process to the second, in place of any earlier cut. */
  public void sever(BiPredicate<String, String> links) {
    severed = links;
  }

  public void heal() {
    severed = (from, to) -> false;
  }

  public void tamper(Tampering tampering) {
    this.tampering = tampering;
  }

  /** Shows each call as it is made, and each reply as it leaves its node. */
  public void observe(Consumer<Call> sent, BiConsumer<Call, Reply> served) {
    onSent = onSent.andThen(sent);
    onServed = onServed.andThen(served);
  }

  public Gate holdRequests(Predicate<Call> matching) {
    Gate gate = new Gate(matching);
    requestGates.add(gate);
    return gate;
  }

  /** Serves the address whose host is the process's name. */
  public void listen(SimulatedProcess process, NodeId id, RequestHandler handler) {
    listeners.put(process.name(), new Listener(process, id, handler, new LinkedHashSet<>()));
  }

  /** Breaks the connections of a node that has stopped. */
  public void unlisten(SimulatedProcess process) {
    Listener listener = listeners.remove(process.name());
    if (listener != null) {
      listener.serving().forEach(Exchange::fallSilent);
    }
  }

  public Transport connect(SimulatedProcess process) {
    Endpoint endpoint = new Endpoint(process, new ArrayList<>(), new HashSet<>());
    endpoints.add(endpoint);
    return endpoint;
  }

  /** Tells a view to the processes that have called this node. */
  public void announce(SimulatedProcess node, View view) {
    for (Endpoint endpoint : endpoints) {
      if (endpoint.called.contains(node.name()) && !isLost(node.name(), endpoint.process.name())) {
        endpoint.process.after(
            weather.delayNanos(chance), () -> endpoint.audience.forEach(l -> l.accept(view)));
      }
    }
  }

  /** Decides whether the log leaves a caller in doubt about a command that it has applied. */
  public boolean losesAnswer() {
    return chance.percent(weather.timeouts());
  }

  private long delayNanos() {
    return weather.delayNanos(chance);
  }

  private boolean isLost(String from, String to) {
    return !from.equals(to) && (severed.test(from, to) || chance.percent(weather.losses()));
  }

  private final class Endpoint implements Transport {
    private final SimulatedProcess process;
    private final List<Consumer<View>> audience;
    private final Set<String> called;

    Endpoint(SimulatedProcess process, List<Consumer<View>> audience, Set<String> called) {
      this.process = process;
      this.audience = audience;
      this.called = called;
    }

    @Override
    public CompletableFuture<Reply> call(Member to, Request request) {
      Request sent = chance.percent(PERCENT_ENCODED) ? overTheWire(request) : request;
      Exchange exchange =
          new Exchange(process, to, new Call(process.name(), to.address().host(), sent));
      called.add(to.address().host());
      if (process.isAlive()) {
        exchange.start();
      }
      return exchange.result;
    }

    @Override
    public void onAnnouncement(Consumer<View> listener) {
      audience.add(listener);
    }
  }

  private static Request overTheWire(Request request) {
    Encoder out = new Encoder();
    RequestCodec.write(request, out);
    return Decoder.decode(out.toBytes(), RequestCodec::read);
  }

  private static Reply overTheWire(Reply reply) {
    Encoder out = new Encoder();
    ReplyCodec.write(reply, out);
    return Decoder.decode(out.toBytes(), ReplyCodec::read);
  }

  /** One call, from its request to whichever outcome reaches the caller first. */
  private final class Exchange {
    private final SimulatedProcess caller;
    private final Member target;
    private final Call call;
    private final CompletableFuture<Reply> result = new CompletableFuture<>();

    Exchange(SimulatedProcess caller, Member target, Call call) {
      this.caller = caller;
      this.target = target;
      this.call = call;
    }

    void start() {
      onSent.accept(call);
      passGates(this::send);
      if (chance.percent(weather.duplicates())) {
        loop.after(chance.upTo(weather.longestDelay()), this::send);
      }
      if (chance.percent(weather.timeouts())) {
        caller.after(delayNanos(), () -> result.completeExceptionally(unreachable()));
      }
    }

    private void passGates(Runnable onward) {
      for (Gate gate : requestGates) {
        if (gate.holds(call, onward)) {
          return;
        }
      }
      onward.run();
    }

    private void send() {
      if (isLost(call.from(), call.to())) {
        fallSilent();
      } else {
        loop.after(delayNanos(), this::arrive);
      }
    }

    private void arrive() {
      Listener node = listeners.get(call.to());
      if (node == null) {
        fail(unreachable());
      } else if (!target.id().equals(NodeId.ANY) && !target.id().equals(node.id())) {
        fail(new NodeException(NodeException.Kind.WRONG_NODE, "another node is at " + target));
      } else {
        node.serving().add(this);
        tampering
            .deliver(call, node.handler())
            .whenComplete(
                (reply, failure) -> node.process().after(0, () -> served(node, reply, failure)));
      }
    }

    private void served(Listener node, @Nullable Reply reply, @Nullable Throwable failure) {
      node.serving().remove(this);
      loop.trace(
          () ->
              call.from()
                  + " to "
                  + call.to()
                  + ": "
                  + call.request()
                  + " -> "
                  + (reply != null ? reply : failure));
      if (failure == null) {
        Reply sent = requireNonNull(reply);
        onServed.accept(call, sent);
        answer(chance.percent(PERCENT_ENCODED) ? overTheWire(sent) : sent);
      } else if (Futures.cause(failure) instanceof NodeException refusal) {
        fail(refusal);
      } else if (Futures.cause(failure) instanceof IOException fault) {
        fail(new NodeException(NodeException.Kind.FAILED, "node " + target + " failed", fault));
      } else {
        loop.fail(Futures.cause(failure));
      }
    }

    private void answer(Reply reply) {
      if (isLost(call.to(), call.from())) {
        fallSilent();
      } else {
        caller.after(delayNanos(), () -> result.complete(reply));
      }
    }

    private void fail(NodeException failure) {
      caller.after(delayNanos(), () -> result.completeExceptionally(failure));
    }

    void fallSilent() {
      caller.after(chance.upTo(LONGEST_SILENCE), () -> fail(unreachable()));
    }

    private NodeException unreachable() {
      return new NodeException(NodeException.Kind.UNREACHABLE, "node " + target + " is silent");
    }
  }
}
