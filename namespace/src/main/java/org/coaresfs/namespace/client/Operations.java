package org.coaresfs.namespace.client;

import java.time.Clock;
import java.time.Duration;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.coaresfs.namespace.names.Permit;
import org.coaresfs.namespace.wire.Call;
import org.coaresfs.namespace.wire.Command;
import org.coaresfs.namespace.wire.PastCommand;
import org.coaresfs.namespace.wire.PastQuery;
import org.coaresfs.namespace.wire.Query;
import org.coaresfs.namespace.wire.Result;
import org.coaresfs.namespace.wire.Submission;
import org.coaresfs.protocol.KnownView;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.time.Scheduler;
import org.coaresfs.protocol.transport.Transport;

/**
 * Sends commands so that each is applied once, and asks questions. The serials are guarded by this.
 */
final class Operations {
  /**
   * The group remembers a silent client for an hour, so no command is sent again for longer than
   * this.
   */
  private static final Duration LONGEST_PATIENCE = Duration.ofMinutes(30);

  private final LeaderLink link;
  private final Clock clock;
  private final long client;
  private final NavigableSet<Long> unanswered = new TreeSet<>();
  private long lastSerial;
  private volatile boolean introduced;

  Operations(
      Transport transport, Scheduler scheduler, KnownView known, Duration patience, Clock clock) {
    this.link =
        new LeaderLink(
            transport,
            scheduler,
            known,
            patience.compareTo(LONGEST_PATIENCE) < 0 ? patience : LONGEST_PATIENCE);
    this.clock = clock;
    this.client = scheduler.randomLong();
  }

  <T> CompletableFuture<T> submit(Command command, Function<Decoder, T> reader) {
    return submit(command, Permit.ALWAYS, reader);
  }

  <T> CompletableFuture<T> submit(Command command, Permit permit, Function<Decoder, T> reader) {
    Submission submission = number(command);
    return link.call(new Call.Submit(submission), permit)
        .thenCompose(result -> Result.open(result, reader))
        .whenComplete((value, failure) -> finished(submission.serial()));
  }

  <T> CompletableFuture<T> ask(Query query, Function<Decoder, T> reader) {
    return call(new Call.Ask(query, false), reader);
  }

  <T> CompletableFuture<T> submit(PastCommand command, Function<Decoder, T> reader) {
    return submit(new Command.OnPast(command), reader);
  }

  /** For a command that is answered with no value. */
  CompletableFuture<Boolean> submit(PastCommand command) {
    return submit(command, in -> true);
  }

  <T> CompletableFuture<T> ask(PastQuery query, boolean throughLog, Function<Decoder, T> reader) {
    return call(new Call.Ask(new Query.OnPast(query), throughLog), reader);
  }

  /** The group has taken a {@link PastCommand}, and so will take any from now on. */
  void introduced() {
    introduced = true;
  }

  boolean isIntroduced() {
    return introduced;
  }

  <T> CompletableFuture<T> call(Call call, Function<Decoder, T> reader) {
    return link.call(call, Permit.ALWAYS).thenCompose(result -> Result.open(result, reader));
  }

  private synchronized Submission number(Command command) {
    unanswered.add(++lastSerial);
    return new Submission(client, lastSerial, unanswered.first(), clock.instant(), command);
  }

  private synchronized void finished(long serial) {
    unanswered.remove(serial);
  }
}
