package org.coaresfs.filesystem.session;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.coaresfs.fragmentation.testing.VirtualTime;
import org.coaresfs.namespace.names.Access;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.state.NamespaceState;
import org.coaresfs.namespace.state.Store;
import org.coaresfs.namespace.wire.Answer;
import org.coaresfs.namespace.wire.Call;
import org.coaresfs.namespace.wire.Command;
import org.coaresfs.namespace.wire.LogEntry;
import org.coaresfs.namespace.wire.Result;
import org.coaresfs.namespace.wire.Submission;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.transport.NodeException;
import org.coaresfs.protocol.transport.Transport;

/** The real state machine behind a client's connection, with a clock that ticks each second. */
public final class Group implements Store {
  private static final Duration COMMIT = Duration.ofMillis(1);
  private static final Duration TICK = Duration.ofSeconds(1);

  /** A client's way to the group. */
  public final class Connection implements Transport {
    public Predicate<Call> arrives = call -> true;
    boolean answered = true;
    int lockRequests;

    @Override
    public CompletableFuture<Reply> call(Member to, Request request) {
      Call call = Call.Envelope.decode(((Request.ServiceCall) request).payload()).call();
      if (call instanceof Call.Submit submit
          && submit.submission().command() instanceof Command.SetLock) {
        lockRequests++;
      }
      CompletableFuture<Reply> lost =
          failedFuture(new NodeException(NodeException.Kind.UNREACHABLE, "cut off"));
      return arrives.test(call)
          ? time.delay(call instanceof Call.Submit ? COMMIT : Duration.ZERO)
              .thenApply(committed -> serve(call))
              .thenCompose(reply -> answered ? completedFuture(reply) : lost)
          : lost;
    }

    @Override
    public void onAnnouncement(Consumer<View> listener) {}
  }

  private final NavigableMap<Bytes, Bytes> rows = new TreeMap<>();
  private final VirtualTime time;
  private final NamespaceState state;

  public Group(VirtualTime time, View view) throws IOException {
    this.time = time;
    this.state = new NamespaceState(this);
    Command found = new Command.Found(view, new Access(0755, 0, 0));
    apply(Duration.ZERO, List.of(new Submission(0, 0, 0, Instant.EPOCH, found)));
    tick();
  }

  public Connection connect() {
    return new Connection();
  }

  private void tick() {
    apply(TICK, List.of());
    time.schedule(TICK, this::tick);
  }

  private Reply serve(Call call) {
    try {
      Bytes result = result(call);
      return new Reply.ServiceReply(
          new Answer(Optional.of(result), Optional.empty(), Optional.empty()).encode());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Bytes result(Call call) throws IOException {
    if (call instanceof Call.SubmitWhileAlive guarded) {
      return state.isAlive(guarded.session())
          ? result(guarded.submit())
          : Result.refusal(Errno.EIO);
    }
    return call instanceof Call.Submit submit
        ? apply(Duration.ZERO, List.of(submit.submission())).get(0)
        : state.answer(((Call.Ask) call).query());
  }

  private List<Bytes> apply(Duration elapsed, List<Submission> submissions) {
    try {
      return state.apply(new LogEntry(elapsed.toMillis(), submissions));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public Optional<Bytes> get(Bytes key) {
    return Optional.ofNullable(rows.get(key));
  }

  @Override
  public List<Row> scan(Bytes from, Bytes to, int limit) {
    return rows.subMap(from, to).entrySet().stream()
        .limit(limit)
        .map(row -> new Row(row.getKey(), row.getValue()))
        .toList();
  }

  @Override
  public void write(Map<Bytes, Optional<Bytes>> changes) {
    changes.forEach((key, value) -> rows.compute(key, (same, old) -> value.orElse(null)));
  }
}
