package org.coaresfs.simulator.cluster;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.coaresfs.namespace.names.Access;
import org.coaresfs.namespace.state.NamespaceState;
import org.coaresfs.namespace.wire.Answer;
import org.coaresfs.namespace.wire.Call;
import org.coaresfs.namespace.wire.Command;
import org.coaresfs.namespace.wire.LogEntry;
import org.coaresfs.namespace.wire.Query;
import org.coaresfs.namespace.wire.Submission;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.Configuration;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.transport.NodeException;
import org.coaresfs.protocol.transport.Transport;
import org.coaresfs.simulator.disk.SimulatedNamespaceStore;
import org.coaresfs.simulator.network.SimulatedNetwork;
import org.coaresfs.simulator.time.EventLoop;
import org.coaresfs.simulator.time.SimulatedProcess;

/**
 * Stands for the Raft group: one log that never crashes, with the real state machine behind it. It
 * is a process on the network, so calls and answers meet the same faults as any other. The running
 * thread owns it.
 */
public final class OrderedLog {
  /** Its name on the network. */
  public static final String NAME = "log";

  /** How much faster the clock of sessions runs, so that they can run out within a scenario. */
  static final int HASTE = 6;

  private static final Member MEMBER = new Member(NodeId.ANY, new Address(NAME, 1));
  private static final Duration TICK = Duration.ofMillis(2500).dividedBy(HASTE);
  private static final Duration LONGEST_COMMIT = Duration.ofMillis(1);
  private static final long LONGEST_STEP_MILLIS = 3000;

  private record Waiting(Optional<Submission> submission, CompletableFuture<Bytes> result) {}

  private final EventLoop loop;
  private final SimulatedNetwork network;
  private final NamespaceState state;
  private final List<Configuration> sequence = new ArrayList<>();
  private final List<Waiting> waiting = new ArrayList<>();
  private BiConsumer<LogEntry, List<Bytes>> onApplied = (entry, results) -> {};
  private View decided;
  private long clockMillis;
  private boolean ticking;

  OrderedLog(EventLoop loop, SimulatedNetwork network, View first) {
    this.loop = loop;
    this.network = network;
    this.state = unchecked(() -> new NamespaceState(new SimulatedNamespaceStore()));
    this.decided = first;
    apply(List.of(own(new Command.Found(first, new Access(0755, 0, 0)))));
    network.listen(new SimulatedProcess(loop, NAME), MEMBER.id(), this::handle);
  }

  public Configuration configuration(long index) {
    return sequence.get(Math.toIntExact(index));
  }

  public View decided() {
    return decided;
  }

  /** Shows each entry, and the results of its commands, at the moment that it is applied. */
  public void observe(BiConsumer<LogEntry, List<Bytes>> applied) {
    onApplied = onApplied.andThen(applied);
  }

  /** The state's result, at once and with no message. */
  public Bytes answer(Query query) {
    return unchecked(() -> state.answer(query));
  }

  /** Applies a command that no client has sent, at once. */
  public void impose(Command command) {
    apply(List.of(own(command)));
  }

  /** Carries a consensus client's calls here, whichever member they are meant for. */
  static Transport through(Transport transport, BooleanSupplier connected) {
    return new Transport() {
      @Override
      public CompletableFuture<Reply> call(Member to, Request request) {
        return connected.getAsBoolean()
            ? transport.call(MEMBER, request)
            : CompletableFuture.failedFuture(
                new NodeException(NodeException.Kind.UNREACHABLE, "the log is out of reach"));
      }

      @Override
      public void onAnnouncement(Consumer<View> listener) {
        transport.onAnnouncement(listener);
      }
    };
  }

  private Submission own(Command command) {
    return new Submission(0, state.index(), state.index(), Instant.EPOCH, command);
  }

  private CompletableFuture<Reply> handle(Request request) {
    Call.Envelope envelope = Call.Envelope.decode(((Request.ServiceCall) request).payload());
    return serve(envelope.call())
        .thenApply(
            result -> {
              // So answers a leader that is deposed before it hears that the entry has committed.
              Optional<Bytes> told = network.losesAnswer() ? Optional.empty() : Optional.of(result);
              Optional<View> newer =
                  Optional.of(decided).filter(view -> view.revision() > envelope.revision());
              return new Reply.ServiceReply(new Answer(told, Optional.empty(), newer).encode());
            });
  }

  private CompletableFuture<Bytes> serve(Call call) {
    if (call instanceof Call.Submit submit) {
      return append(Optional.of(submit.submission()));
    }
    Call.Ask ask = (Call.Ask) call;
    return ask.throughLog()
        ? append(Optional.empty()).thenApply(proof -> answer(ask.query()))
        : completedFuture(answer(ask.query()));
  }

  /** What arrives while an entry commits shares that entry. */
  private CompletableFuture<Bytes> append(Optional<Submission> submission) {
    if (waiting.isEmpty()) {
      loop.after(loop.chance().upTo(LONGEST_COMMIT), this::commit);
    }
    CompletableFuture<Bytes> result = new CompletableFuture<>();
    waiting.add(new Waiting(submission, result));
    return result;
  }

  private void commit() {
    List<Waiting> batch = List.copyOf(waiting);
    waiting.clear();
    Iterator<Bytes> results =
        apply(batch.stream().flatMap(each -> each.submission().stream()).toList()).iterator();
    for (Waiting each : batch) {
      each.result().complete(each.submission().isPresent() ? results.next() : Bytes.EMPTY);
    }
  }

  private List<Bytes> apply(List<Submission> submissions) {
    long nowMillis = TimeUnit.NANOSECONDS.toMillis(HASTE * loop.nanoTime());
    long elapsedMillis = Math.min(nowMillis - clockMillis, LONGEST_STEP_MILLIS);
    clockMillis = nowMillis;
    LogEntry entry = LogEntry.decode(new LogEntry(elapsedMillis, submissions).encode());
    List<Bytes> results = unchecked(() -> state.apply(entry));
    decided = unchecked(state::view).orElseThrow();
    if (decided.newest().index() == sequence.size()) {
      sequence.add(decided.newest());
    }
    onApplied.accept(entry, results);
    if (!ticking) {
      ticking = true;
      loop.after(TICK.toNanos(), this::tick);
    }
    return results;
  }

  private void tick() {
    ticking = false;
    if (unchecked(state::need) != NamespaceState.Need.NONE) {
      apply(List.of());
    }
  }

  private static <T> T unchecked(SimulatedProcess.Task<T> task) {
    try {
      return task.run();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
