package org.coaresfs.fragmentation.content.commit;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.coaresfs.coares.block.BlockHold;
import org.coaresfs.coares.block.BlockMissingException;
import org.coaresfs.coares.register.Commit;
import org.coaresfs.coares.register.OutcomeUnknownException;
import org.coaresfs.coares.register.StrictRegister;
import org.coaresfs.coares.register.Version;
import org.coaresfs.coares.register.Versioned;
import org.coaresfs.fragmentation.blocks.Uploads;
import org.coaresfs.fragmentation.content.ContentException;
import org.coaresfs.fragmentation.content.resources.FairMutex;
import org.coaresfs.fragmentation.content.resources.SharedResources;
import org.coaresfs.fragmentation.content.workingcopy.WorkingCopy;
import org.coaresfs.fragmentation.index.GenesisBlock;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.codec.MalformedException;
import org.jspecify.annotations.Nullable;

/**
 * One file's strict register, and the newest version of it that this client knows. It keeps the
 * working copy based on that version.
 *
 * <p>Its monitor guards the fields, and is taken before the working copy's. Proposals are made and
 * resolved only in {@link #turn}. While one is unresolved no newer version is adopted, because that
 * version may contain the proposal, whose changes would then be replayed a second time.
 */
public final class FileRegister {
  /** How far an open descriptor may be behind other clients. */
  public static final Duration MAX_LAG = Duration.ofSeconds(1);

  /** What a proposal does besides changing the register. */
  enum Purpose {
    /** It carries the working copy's frozen changes. */
    CHANGES,
    /** It is made of something else, which the working copy knows nothing about. */
    OTHER
  }

  /** A version, decoded. */
  public record Base(Version version, GenesisBlock genesis) {}

  /** A read that is under way. */
  public record Reading(long beganNanos, Version known, CompletableFuture<Versioned> value) {}

  /** What is kept of a file that is open, once its state has had to make room. */
  public record Trace(boolean stored, long contentId, long cacheToken) {}

  private record Proposal(Commit commit, GenesisBlock genesis, Purpose purpose, Uploads blocks) {}

  private final SharedResources resources;
  private final long inode;
  private final WorkingCopy copy;
  private final FairMutex turn;
  private final Consumer<ContentException> onLoss;
  private final Runnable onOvertaken;

  private StrictRegister register;
  private Base base = new Base(Version.NONE, GenesisBlock.EMPTY);
  private boolean loaded;
  private long validNanos;
  private @Nullable Proposal unresolved;
  private @Nullable CompletableFuture<StrictRegister.Outcome> submission;
  private @Nullable Trace predecessor;
  private volatile int valueBytes;
  private volatile boolean vanished;

  /** The listeners hear when the working copy's changes must be dropped, and set aside. */
  FileRegister(
      SharedResources resources,
      long inode,
      WorkingCopy copy,
      Consumer<ContentException> onLoss,
      Runnable onOvertaken) {
    this.resources = resources;
    this.inode = inode;
    this.copy = copy;
    this.onLoss = onLoss;
    this.onOvertaken = onOvertaken;
    this.turn = new FairMutex(resources.waiter());
    this.register = resources.coares().strict(RegisterKey.of(inode));
  }

  public long inode() {
    return inode;
  }

  public FairMutex turn() {
    return turn;
  }

  public int valueBytes() {
    return valueBytes;
  }

  public synchronized Base base() {
    return base;
  }

  public GenesisBlock committed() {
    return base().genesis();
  }

  synchronized boolean hasUnresolved() {
    return unresolved != null;
  }

  /** Refuses to pass off as empty a file that was reclaimed while this client's session was out. */
  public void checkPresent() throws ContentException {
    if (vanished) {
      throw new ContentException(
          ContentException.Reason.UNREADABLE,
          "the content of inode " + inode + " is no longer on the nodes; open the file again");
    }
  }

  /** Whoever opens the file next takes it as it is. */
  public void forgetVanishing() {
    vanished = false;
  }

  /** Empty if a successor would not know that the file has vanished. */
  public synchronized Optional<Trace> trace() {
    if (vanished) {
      return Optional.empty();
    }
    boolean stored = !base.version().equals(Version.NONE);
    return Optional.of(
        predecessor != null
            ? predecessor
            : new Trace(stored, base.genesis().contentId(), copy.stat().cacheToken()));
  }

  /** Goes on from a predecessor. Before this is shared, so with no monitor. */
  public void resume(Trace trace) {
    predecessor = trace;
    copy.inheritCacheToken(trace.cacheToken());
  }

  /** This client has just created the inode. */
  public synchronized void created() {
    if (!loaded) {
      register = resources.coares().strictAsCreator(RegisterKey.of(inode));
      confirm(resources.scheduler().nanoTime());
    }
  }

  public synchronized boolean isOlderThan(Duration maxAge) {
    return !loaded
        || Duration.ofNanos(resources.scheduler().nanoTime() - validNanos).compareTo(maxAge) >= 0;
  }

  public void load() throws IOException {
    refreshIfOlderThan(Duration.ofNanos(Long.MAX_VALUE));
  }

  public void refreshIfOlderThan(Duration maxAge) throws IOException {
    if (isOlderThan(maxAge)) {
      refresh();
    }
  }

  public void refresh() throws IOException {
    finishReading(beginReading());
  }

  public Reading beginReading() {
    return new Reading(resources.scheduler().nanoTime(), base().version(), handle().read());
  }

  public void finishReading(Reading reading) throws IOException {
    Versioned value = resources.waiter().await(reading.value());
    if (!offer(reading, value)) {
      turn.run(
          () -> {
            resolveForReader();
            offer(reading, value);
          });
    }
  }

  /**
   * Proposes a successor of a version. In turn, and with no other proposal unresolved.
   *
   * @param blocks what it names besides the base's and the frozen changes' blocks; taken over
   * @return the paper's {@code chg}; either way the base is the newest version afterwards
   */
  boolean propose(Base over, GenesisBlock genesis, Purpose purpose, Uploads blocks)
      throws IOException {
    List<BlockHold> holds = new ArrayList<>(blocks.holds());
    if (purpose == Purpose.CHANGES) {
      holds.addAll(copy.frozenHolds());
    }
    Commit commit = handle().prepare(over.version(), genesis.encode(), holds);
    Uploads owned = resources.blocks().uploads();
    owned.absorb(blocks);
    synchronized (this) {
      unresolved = new Proposal(commit, genesis, purpose, owned);
    }
    return resolve();
  }

  /** Learns the outcome of the unresolved proposal, if any, by submitting it again. In turn. */
  boolean resolve() throws IOException {
    Proposal proposal = unresolved();
    if (proposal == null) {
      return false;
    }
    try {
      return submit(proposal);
    } catch (OutcomeUnknownException e) {
      throw giveUp(proposal, ContentException.Reason.OUTCOME_UNKNOWN, e);
    } catch (BlockMissingException e) {
      // An earlier submission may have left a put that could still surface.
      Version settled = resources.waiter().await(handle().rewrite()).version();
      if (settled.number() > proposal.commit().base().number() && proposal.commit().wasSent()) {
        return resolve();
      }
      throw giveUp(proposal, ContentException.Reason.MISSING_BLOCK, e);
    }
  }

  /** A proposal that is given up is its writer's loss, who hears of it at the next commit. */
  private void resolveForReader() throws IOException {
    try {
      resolve();
    } catch (ContentException e) {
      if (e.reason() == ContentException.Reason.UNREADABLE) {
        throw e;
      }
    }
  }

  private boolean submit(Proposal proposal) throws IOException {
    long began = resources.scheduler().nanoTime();
    // Only the thread in turn touches this. An interrupted wait leaves the write running.
    CompletableFuture<StrictRegister.Outcome> running = submission;
    boolean resumed = running != null && !running.isCompletedExceptionally();
    if (running == null || !resumed) {
      running = handle().cvrWrite(proposal.commit());
    }
    submission = running;
    StrictRegister.Outcome outcome = resources.waiter().await(running);
    synchronized (this) {
      forget(proposal);
      if (outcome.changed()) {
        applied(proposal);
      }
      if (outcome.current().version().number() > base.version().number() || !outcome.changed()) {
        adoptUnlessOvertaken(proposal.commit().base(), outcome.current());
      }
      if (!resumed) {
        confirm(began);
      }
    }
    return outcome.changed();
  }

  private void applied(Proposal proposal) {
    GenesisBlock genesis = proposal.genesis();
    if (proposal.purpose() == Purpose.CHANGES) {
      copy.settle(genesis.root(), genesis.times()).close();
    } else {
      copy.rebase(genesis, isOtherContent(genesis));
    }
    base = new Base(proposal.commit().version(), genesis);
    valueBytes = proposal.commit().payload().length();
  }

  private synchronized ContentException giveUp(
      Proposal proposal, ContentException.Reason reason, IOException cause) {
    forget(proposal);
    loaded = false;
    ContentException loss =
        new ContentException(
            reason, "changes to inode " + inode + " may be lost: " + cause.getMessage(), cause);
    if (proposal.purpose() == Purpose.CHANGES) {
      onLoss.accept(loss);
    }
    return loss;
  }

  private void forget(Proposal proposal) {
    proposal.blocks().close();
    unresolved = null;
    submission = null;
  }

  /** Takes the result of a read, unless a proposal has to be resolved first. */
  private synchronized boolean offer(Reading reading, Versioned value) throws ContentException {
    if (unresolved != null && isNews(reading.known(), value.version())) {
      return false;
    }
    adoptUnlessOvertaken(reading.known(), value);
    vanished |= predecessor != null && predecessor.stored() && base.version().equals(Version.NONE);
    predecessor = null;
    confirm(reading.beganNanos());
    return true;
  }

  /**
   * A lower version counts only if nothing was learnt while it was being read: an abandoned
   * configuration takes its commits with it.
   */
  private boolean isNews(Version knownBefore, Version version) {
    return version.number() > base.version().number()
        || (knownBefore.equals(base.version()) && !version.equals(knownBefore));
  }

  private void adoptUnlessOvertaken(Version knownBefore, Versioned value) throws ContentException {
    if (!isNews(knownBefore, value.version())) {
      return;
    }
    GenesisBlock genesis;
    try {
      genesis = GenesisBlock.decode(value.payload());
    } catch (MalformedException e) {
      String message = "inode " + inode + " cannot be read: " + e.getMessage();
      throw new ContentException(ContentException.Reason.UNREADABLE, message, e);
    }
    if (isOtherContent(genesis) && copy.isOvertakenBy(genesis)) {
      onOvertaken.run();
    }
    copy.rebase(genesis, isOtherContent(genesis));
    vanished |= value.version().equals(Version.NONE);
    base = new Base(value.version(), genesis);
    valueBytes = value.payload().length();
  }

  private boolean isOtherContent(GenesisBlock genesis) {
    return genesis.contentId()
        != (predecessor != null ? predecessor.contentId() : base.genesis().contentId());
  }

  /** The base was the newest version at some moment after this one. */
  private void confirm(long nanos) {
    validNanos = loaded && validNanos - nanos > 0 ? validNanos : nanos;
    loaded = true;
  }

  private synchronized StrictRegister handle() {
    return register;
  }

  private synchronized @Nullable Proposal unresolved() {
    return unresolved;
  }
}
