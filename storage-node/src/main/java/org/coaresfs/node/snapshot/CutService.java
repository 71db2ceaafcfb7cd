package org.coaresfs.node.snapshot;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.coaresfs.coares.register.StrictValue;
import org.coaresfs.coares.replica.Replica;
import org.coaresfs.coares.replica.Standstill;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.MalformedException;
import org.coaresfs.protocol.time.Scheduler;
import org.coaresfs.protocol.transport.NodeException;

/**
 * A node's part in a snapshot: it keeps one copy of its registers, for the last driver that asked.
 * It uses the store on the caller's thread. This object's monitor guards which copy that is.
 */
public final class CutService {
  /** A copy keeps the store from dropping old values, so one that nobody reads must go. */
  private static final Duration IDLE_LIMIT = Duration.ofMinutes(2);

  private record Copy(long attempt, long ticket, Standstill registers) {}

  private final Replica replica;
  private final Scheduler scheduler;
  private final Executor background;
  private Optional<Copy> copy = Optional.empty();
  private Scheduler.Alarm expiry = () -> {};

  /** Timers must not wait for the disk, so what they start runs in the {@code background}. */
  public CutService(Replica replica, Scheduler scheduler, Executor background) {
    this.replica = replica;
    this.scheduler = scheduler;
    this.background = background;
  }

  /** Answers the payload of a call to {@link Service#SNAPSHOT}. */
  public CompletableFuture<Bytes> handle(Bytes payload) {
    try {
      return completedFuture(CutCodec.encode(serve(CutCodec.decode(payload))));
    } catch (MalformedException e) {
      return failedFuture(
          new NodeException(NodeException.Kind.INVALID, String.valueOf(e.getMessage()), e));
    } catch (IOException e) {
      return failedFuture(e);
    }
  }

  private CutMessage serve(CutMessage call) throws IOException {
    Optional<? extends CutMessage> answer = Optional.empty();
    if (call instanceof CutMessage.Stand stand) {
      answer = stand(stand).map(made -> new CutMessage.Standing(made.ticket()));
    } else if (call instanceof CutMessage.ReadTags read) {
      Optional<Standstill> registers = use(read.ticket());
      if (registers.isPresent()) {
        answer = registers.get().tags(read.keys()).map(CutMessage.Tags::new);
      }
    } else if (call instanceof CutMessage.ReadPayloads read) {
      Optional<Standstill> registers = use(read.ticket());
      if (registers.isPresent()) {
        answer = registers.get().values(read.keys()).map(CutService::payloads);
      }
    } else if (call instanceof CutMessage.Release release) {
      release(release.attempt());
    } else {
      throw new MalformedException("an answer was sent as a snapshot's call");
    }
    return answer.isPresent() ? answer.get() : new CutMessage.Gone();
  }

  private static CutMessage payloads(List<Bytes> values) {
    return new CutMessage.Payloads(
        values.stream().map(value -> StrictValue.decode(value).payload()).toList());
  }

  private synchronized Optional<Copy> stand(CutMessage.Stand stand) throws IOException {
    if (copy.filter(held -> held.attempt() == stand.attempt()).isPresent()) {
      return copy;
    }
    Optional<Standstill> registers = replica.standStill(stand.view());
    if (registers.isEmpty()) {
      return Optional.empty();
    }
    Standstill still = registers.get();
    Duration patience = Duration.ofMillis(stand.patienceMillis());
    still.awaited().thenRun(() -> later(patience, still::giveUp));
    copy = Optional.of(new Copy(stand.attempt(), scheduler.randomLong(), still));
    keep(stand.attempt());
    return copy;
  }

  private synchronized Optional<Standstill> use(long ticket) {
    Optional<Copy> wanted = copy.filter(held -> held.ticket() == ticket);
    wanted.ifPresent(held -> keep(held.attempt()));
    return wanted.map(Copy::registers);
  }

  private void keep(long attempt) {
    expiry.cancel();
    expiry = later(IDLE_LIMIT, () -> release(attempt));
  }

  private synchronized void release(long attempt) {
    if (copy.filter(held -> held.attempt() == attempt).isPresent()) {
      expiry.cancel();
      copy.get().registers().close();
      copy = Optional.empty();
    }
  }

  private Scheduler.Alarm later(Duration delay, Runnable task) {
    return scheduler.schedule(delay, () -> background.execute(task));
  }
}
