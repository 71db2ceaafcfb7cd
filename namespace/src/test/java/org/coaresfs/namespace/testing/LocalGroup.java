package org.coaresfs.namespace.testing;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.coaresfs.namespace.client.ConsensusClient;
import org.coaresfs.namespace.state.NamespaceState;
import org.coaresfs.namespace.state.Store;
import org.coaresfs.namespace.wire.Answer;
import org.coaresfs.namespace.wire.Call;
import org.coaresfs.namespace.wire.Command;
import org.coaresfs.namespace.wire.LogEntry;
import org.coaresfs.namespace.wire.Submission;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.BlockSizes;
import org.coaresfs.protocol.KnownView;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.VolumeId;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.transport.Transport;

/** The real client, formats and state machine with no Raft between them: calls return at once. */
public final class LocalGroup implements Transport {
  public static final View VIEW =
      View.first(
          new VolumeId(1),
          BlockSizes.DEFAULT,
          List.of(member(1), member(2), member(3)),
          Scheme.parse("replica:3"));

  public final NamespaceState state;
  public final ConsensusClient client;

  /** The client's clock. */
  public Instant now = Instant.ofEpochSecond(1_000_000_000);

  public LocalGroup(Store store) throws IOException {
    state = new NamespaceState(store);
    apply(new Submission(0, 0, 0, now, new Command.Found(VIEW, Calls.ACCESS)));
    InstantSource clock = () -> now;
    client =
        new ConsensusClient(
            this,
            new ManualTime(),
            new KnownView(VIEW),
            Duration.ofMinutes(1),
            clock.withZone(ZoneOffset.UTC));
  }

  public static Member member(int number) {
    return new Member(new NodeId(number), new Address("localhost", 7000 + 2 * number));
  }

  public Bytes apply(Submission submission) throws IOException {
    return state.apply(LogEntry.decode(new LogEntry(0, List.of(submission)).encode())).get(0);
  }

  /** Moves the clock of sessions, and does the work that is then due. */
  public void pass(Duration time) throws IOException {
    state.apply(new LogEntry(time.toMillis(), List.of()));
    while (state.need() == NamespaceState.Need.WORK) {
      state.apply(new LogEntry(0, List.of()));
    }
  }

  @Override
  public CompletableFuture<Reply> call(Member to, Request request) {
    Call call = Call.Envelope.decode(((Request.ServiceCall) request).payload()).call();
    try {
      Bytes result =
          call instanceof Call.Submit submit
              ? apply(submit.submission())
              : state.answer(((Call.Ask) call).query());
      Answer answer = new Answer(Optional.of(result), Optional.empty(), Optional.empty());
      return completedFuture(new Reply.ServiceReply(answer.encode()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void onAnnouncement(Consumer<View> listener) {}
}
