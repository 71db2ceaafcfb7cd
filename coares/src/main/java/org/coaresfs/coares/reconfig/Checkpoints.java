package org.coaresfs.coares.reconfig;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.coares.quorum.NoSpaceException;
import org.coaresfs.coares.quorum.Nodes;
import org.coaresfs.coares.register.OutcomeUnknownException;
import org.coaresfs.coares.register.StrictRegister;
import org.coaresfs.coares.register.Versioned;
import org.coaresfs.protocol.Configuration;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.transport.NodeException;

/**
 * Keeps a transfer's place in a strict register, where every driver finds it, and which nodes of
 * any release can hold. Its calls follow one another.
 */
final class Checkpoints {
  /** No file has this key, since it is not eight bytes long. */
  private static final RegisterKey KEY = new RegisterKey(Bytes.utf8("reconfiguration"));

  private static final Duration INTERVAL = Duration.ofMillis(500);

  private enum Presence {
    UP,
    AWAY,
    EMPTIED
  }

  private final Nodes nodes;
  private final long target;
  private final StrictRegister register;
  private long savedAtNanos;

  Checkpoints(Nodes nodes, long target) {
    this.nodes = nodes;
    this.target = target;
    this.register = new StrictRegister(nodes, KEY, false);
    this.savedAtNanos = nodes.scheduler().nanoTime();
  }

  /** Where to go on from, unless the transfer must start at the beginning. */
  CompletableFuture<Optional<Checkpoint>> resumable() {
    Configuration pending = nodes.view().newest();
    return register
        .read()
        .thenCompose(
            stored -> {
              Optional<Checkpoint> found =
                  Checkpoint.decode(stored.payload())
                      .filter(place -> place.target() == target && pending.index() == target);
              return found.isEmpty()
                  ? completedFuture(found)
                  : stillHolds(pending).thenApply(holds -> holds ? found : Optional.empty());
            });
  }

  /**
   * Finalizing drops the old copies. So what was moved is moved again if a member has lost its disk
   * since, or if more are away than the scheme can spare.
   */
  private CompletableFuture<Boolean> stillHolds(Configuration pending) {
    int spare = pending.scheme().n() - pending.scheme().quorum();
    List<CompletableFuture<Presence>> answers =
        pending.members().stream().map(this::presence).toList();
    return Futures.collect(answers)
        .thenApply(
            all ->
                !all.contains(Presence.EMPTIED)
                    && all.stream().filter(Presence.AWAY::equals).count() <= spare);
  }

  private CompletableFuture<Presence> presence(Member member) {
    return nodes
        .call(member, new Request.Describe())
        .thenApply(reply -> Presence.UP)
        .exceptionally(
            failure ->
                NodeException.is(NodeException.Kind.WRONG_NODE, failure)
                    ? Presence.EMPTIED
                    : Presence.AWAY);
  }

  boolean isDue() {
    return nodes.scheduler().nanoTime() - savedAtNanos >= INTERVAL.toNanos();
  }

  /**
   * Stores the place, unless another driver is further. One that is not stored only costs work, so
   * a race or a full disk does not stop the transfer.
   */
  CompletableFuture<Void> save(Checkpoint place) {
    return register
        .read()
        .thenCompose(stored -> advance(stored, place))
        .exceptionallyCompose(
            failure ->
                Futures.cause(failure) instanceof OutcomeUnknownException
                        || Futures.cause(failure) instanceof NoSpaceException
                    ? completedFuture(null)
                    : failedFuture(failure))
        .thenRun(() -> savedAtNanos = nodes.scheduler().nanoTime());
  }

  private CompletableFuture<Void> advance(Versioned stored, Checkpoint place) {
    return Checkpoint.decode(stored.payload()).map(place::isBeyond).orElse(true)
        ? register.cvrWrite(register.prepare(stored.version(), place.encode())).thenRun(() -> {})
        : completedFuture(null);
  }
}
