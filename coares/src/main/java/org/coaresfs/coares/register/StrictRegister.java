package org.coaresfs.coares.register;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.coaresfs.coares.block.BlockHold;
import org.coaresfs.coares.block.BlockMissingException;
import org.coaresfs.coares.quorum.NoSpaceException;
import org.coaresfs.coares.quorum.Nodes;
import org.coaresfs.coares.quorum.Setback;
import org.coaresfs.coares.quorum.UnavailableException;
import org.coaresfs.coares.register.Proposer.Claim;
import org.coaresfs.coares.register.StrictRounds.Found;
import org.coaresfs.coares.register.StrictRounds.Stored;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.Tag;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.time.Futures;
import org.jspecify.annotations.Nullable;

/**
 * One writer's handle on a register whose cvr-write is a compare-and-set: of two writers of one
 * version, exactly one changes it. Keep the handle: it caches the value, and lets a lone writer
 * commit in one round trip. Thread-safe, but it takes one {@link Commit} at a time.
 */
public final class StrictRegister {
  /**
   * The paper's flag, and what the register holds. After {@code chg} that is the commit's own
   * value, or a later one if others have built on it already.
   */
  public record Outcome(boolean changed, Versioned current) {}

  private final Nodes nodes;
  private final RegisterKey key;
  private final Proposer proposer;

  /**
   * Opens a handle without calling any node.
   *
   * @param creator whether the first put may skip its claim; true for at most one handle of a key,
   *     ever
   */
  public StrictRegister(Nodes nodes, RegisterKey key, boolean creator) {
    this.nodes = nodes;
    this.key = key;
    this.proposer = new Proposer(nodes.scheduler().randomLong(), creator);
  }

  /** The latest value; linearizable. */
  public CompletableFuture<Versioned> read() {
    return attempts(this::read).thenApply(StrictValue::versioned);
  }

  /**
   * Puts the latest value again under a fresh claim, so that no half-done put can surface later,
   * and every node that answers is up to date.
   */
  public CompletableFuture<Versioned> rewrite() {
    return attempts(this::rewrite).thenApply(StrictValue::versioned);
  }

  /** A commit that names no block beyond those that its base names. */
  public Commit prepare(Version base, Bytes payload) {
    return prepare(base, payload, List.of());
  }

  /**
   * A commit whose new blocks are in these holds; they are restamped first whenever that is due.
   */
  public Commit prepare(Version base, Bytes payload, List<BlockHold> holds) {
    return new Commit(base, nodes.scheduler().randomLong(), payload, holds);
  }

  /**
   * Applies the commit if the register is at its base. It fails with {@link UnavailableException},
   * {@link NoSpaceException}, {@link BlockMissingException} or {@link OutcomeUnknownException}.
   */
  public CompletableFuture<Outcome> cvrWrite(Commit commit) {
    AtomicBoolean again = new AtomicBoolean(commit.wasSent());
    return attempts(
            rounds -> again.getAndSet(true) ? lookThenWrite(rounds, commit) : write(rounds, commit))
        .thenCompose(value -> outcome(commit, value));
  }

  private CompletableFuture<StrictValue> read(StrictRounds rounds) {
    return getData(rounds, Tag.ZERO)
        .thenCompose(
            found -> {
              Stored stored = found.stored();
              if (found.settled()) {
                return completedFuture(stored.value());
              } else if (stored.tag().configuration() != rounds.view().newest().index()) {
                return rewrite(rounds);
              }
              return rounds
                  .putData(stored, Tag.ZERO)
                  .thenApply(done -> stored.value())
                  .exceptionallyCompose(
                      failure -> noteRefusal(failure) ? rewrite(rounds) : failedFuture(failure));
            });
  }

  private CompletableFuture<StrictValue> rewrite(StrictRounds rounds) {
    Tag tag = proposer.freshTag(rounds.view());
    return getData(rounds, tag).thenCompose(found -> putData(rounds, tag, found.stored().value()));
  }

  /** A writer that has lost its base finds that out by reading, which gets in nobody's way. */
  private CompletableFuture<StrictValue> lookThenWrite(StrictRounds rounds, Commit commit) {
    return read(rounds)
        .thenCompose(
            value ->
                value.version().number() > commit.base().number()
                    ? completedFuture(value)
                    : write(rounds, commit));
  }

  private CompletableFuture<StrictValue> write(StrictRounds rounds, Commit commit) {
    return Futures.all(
            commit.holds().stream().map(hold -> hold.prepareCommitIn(rounds.view())).toList())
        .thenCompose(
            stamped ->
                proposer
                    .takeClaim(rounds.view(), commit.base())
                    .map(claim -> apply(rounds, claim.tag(), claim.over(), commit))
                    .orElseGet(() -> claimThenWrite(rounds, commit)));
  }

  private CompletableFuture<StrictValue> claimThenWrite(StrictRounds rounds, Commit commit) {
    Tag tag = proposer.freshTag(rounds.view());
    return getData(rounds, tag)
        .thenCompose(
            found -> {
              StrictValue value = found.stored().value();
              if (value.version().equals(commit.base())) {
                return apply(rounds, tag, value, commit);
              } else if (found.settled() && !commit.wasSent()) {
                // The value needs no put, so the claim is left for the caller's next try.
                proposer.keep(new Claim(rounds.view().revision(), tag, value));
                return completedFuture(value);
              }
              return putData(rounds, tag, value);
            });
  }

  private CompletableFuture<StrictValue> apply(
      StrictRounds rounds, Tag tag, StrictValue over, Commit commit) {
    commit.markSent();
    return putData(rounds, tag, over.with(proposer.writer(), commit.version(), commit.payload()));
  }

  private CompletableFuture<Outcome> outcome(Commit commit, StrictValue value) {
    StrictValue.Fate fate =
        commit.wasSent()
            ? value.fateOf(proposer.writer(), commit.version())
            : StrictValue.Fate.NOT_APPLIED;
    return fate == StrictValue.Fate.FORGOTTEN
        ? failedFuture(new OutcomeUnknownException(key))
        : completedFuture(new Outcome(fate == StrictValue.Fate.APPLIED, value.versioned()));
  }

  private CompletableFuture<Found> getData(StrictRounds rounds, Tag claim) {
    return rounds
        .getData(claim, proposer.cached())
        .thenApply(
            found -> {
              proposer.remember(found.stored());
              return found;
            });
  }

  /** Puts a value at a claimed tag, and claims the next tag in the same round. */
  private CompletableFuture<StrictValue> putData(StrictRounds rounds, Tag tag, StrictValue value) {
    Stored stored = new Stored(tag, value);
    Tag next = proposer.freshTag(rounds.view());
    return rounds
        .putData(stored, next)
        .thenApply(
            done -> {
              proposer.remember(stored);
              proposer.keep(new Claim(rounds.view().revision(), next, value));
              return value;
            });
  }

  private CompletableFuture<StrictValue> attempts(
      Function<StrictRounds, CompletableFuture<StrictValue>> attempt) {
    return nodes.retrying(
        view ->
            attempt
                .apply(new StrictRounds(nodes, view, key))
                .whenComplete((value, failure) -> noteRefusal(failure)));
  }

  /** Says whether the failure is a node's refusal, and if so makes the next tag outbid it. */
  private boolean noteRefusal(@Nullable Throwable failure) {
    if (failure != null
        && Futures.cause(failure) instanceof Setback setback
        && !setback.higher().equals(Tag.ZERO)) {
      proposer.outbidBy(setback.higher());
      return true;
    }
    return false;
  }
}
