package org.coaresfs.consensus.ratis;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.apache.ratis.proto.RaftProtos.FileChunkProto;
import org.apache.ratis.proto.RaftProtos.InstallSnapshotRequestProto.SnapshotChunkProto;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.proto.RaftProtos.RaftConfigurationProto;
import org.apache.ratis.protocol.ClientId;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.protocol.RaftClientRequest;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.protocol.RaftGroupMemberId;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.protocol.TermIndex;
import org.apache.ratis.server.raftlog.RaftLog;
import org.apache.ratis.server.storage.RaftStorage;
import org.apache.ratis.server.storage.RaftStorageMetadata;
import org.apache.ratis.statemachine.StateMachineStorage;
import org.apache.ratis.statemachine.TransactionContext;
import org.apache.ratis.statemachine.impl.BaseStateMachine;
import org.apache.ratis.thirdparty.com.google.protobuf.UnsafeByteOperations;
import org.apache.ratis.util.LifeCycle;
import org.coaresfs.consensus.disk.Arrival;
import org.coaresfs.consensus.disk.DamageException;
import org.coaresfs.consensus.disk.Mark;
import org.coaresfs.consensus.disk.Position;
import org.coaresfs.consensus.disk.Promises;
import org.coaresfs.consensus.disk.RocksStore;
import org.coaresfs.consensus.disk.Snapshot;
import org.coaresfs.consensus.disk.Snapshots;
import org.coaresfs.consensus.disk.VoterFiles;
import org.coaresfs.namespace.state.NamespaceState;
import org.coaresfs.namespace.wire.Command;
import org.coaresfs.namespace.wire.LogEntry;
import org.coaresfs.namespace.wire.Submission;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs the {@link NamespaceState} under Ratis. Queries share the lock; entries and reloads take it
 * alone. The arrival belongs to whoever has the {@link Gate}'s turn.
 */
final class Machine extends BaseStateMachine {
  /** Reads the state. */
  interface Reading<T> {
    T from(NamespaceState state) throws IOException;
  }

  private record Open(RocksStore store, NamespaceState state, Mark mark) {}

  private static final Logger LOGGER = LoggerFactory.getLogger(Machine.class);
  private static final long GATHER_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

  /** Queries come on network threads, which must not wait for a disk that hangs. */
  private static final long LOCK_MILLIS = 200;

  private final VoterFiles files;
  private final Promises promises;
  private final Events events;
  private final Snapshots snapshots;
  private final LogNames logNames;
  private final ReadWriteLock lock = new ReentrantReadWriteLock();
  private final ClientId ownClient = ClientId.randomId();
  private final AtomicLong bytesSinceSnapshot = new AtomicLong();
  private @Nullable Open open;
  private @Nullable Arrival arrival;
  private boolean installed;
  private volatile @Nullable RaftStorage storage;
  private volatile boolean broken;
  private volatile long markAtLoad;
  private volatile long appliedChange;
  private volatile int level;
  private volatile Optional<View> view = Optional.empty();

  Machine(VoterFiles files, Promises promises, Events events) {
    this.files = files;
    this.promises = promises;
    this.events = events;
    this.snapshots = new Snapshots(files);
    this.logNames = new LogNames(files, () -> division().getRaftLog().getFlushIndex());
  }

  /** The last view applied here. */
  Optional<View> view() {
    return view;
  }

  /** The only Ratis client whose entries are taken. */
  ClientId ownClient() {
    return ownClient;
  }

  /** The last entry known to have been applied here, be it before a crash. */
  TermIndex everApplied(RaftLog log) {
    TermIndex applied = getLastAppliedTermIndex();
    TermIndex marked = markAtLoad > applied.getIndex() ? log.getTermIndex(markAtLoad) : null;
    return marked != null ? marked : applied;
  }

  long appliedChange() {
    return appliedChange;
  }

  /** See {@link NamespaceState#level}. */
  int level() {
    return level;
  }

  long bytesSinceSnapshot() {
    return bytesSinceSnapshot.get();
  }

  Optional<Snapshot> snapshot() {
    return snapshots.latest();
  }

  /** The last entry of the log that is on the disk. */
  long syncedIndex(RaftLog log) {
    long uncut = logNames.lastUncut();
    return Math.min(uncut, log.getFlushIndex());
  }

  long snapshotIndex() {
    return snapshot().map(Snapshot::position).orElse(Position.START).index();
  }

  /** Nothing if the machine is closed, or is held up. */
  <T> Optional<T> read(Reading<T> reading) throws IOException {
    try {
      if (!lock.readLock().tryLock(LOCK_MILLIS, TimeUnit.MILLISECONDS)) {
        return Optional.empty();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while reading the namespace");
    }
    try {
      return open == null || broken ? Optional.empty() : Optional.of(reading.from(open.state()));
    } finally {
      lock.readLock().unlock();
    }
  }

  @Override
  public void initialize(RaftServer server, RaftGroupId group, RaftStorage raftStorage)
      throws IOException {
    super.initialize(server, group, raftStorage);
    storage = raftStorage;
    getLifeCycle().startAndTransition(this::load, IOException.class);
  }

  /** A part of a snapshot is about to be stored. */
  void expect(SnapshotChunkProto chunk) throws IOException {
    if (chunk.getRequestIndex() == 0) {
      arrival =
          new Arrival(
              files, chunk.getRequestId(), Position.of(TermIndex.valueOf(chunk.getTermIndex())));
    } else if (arrival == null || !arrival.isFor(chunk.getRequestId())) {
      throw new IOException("the beginning of this snapshot is gone");
    }
    installed = false;
  }

  /** Says whether this part has put the snapshot in place. */
  boolean received(SnapshotChunkProto chunk) throws IOException {
    for (FileChunkProto part : chunk.getFileChunksList()) {
      if (part.getDone() && arrival != null && arrival.isFor(chunk.getRequestId())) {
        arrival.fileEnded(part.getFilename());
      }
    }
    return installed;
  }

  /**
   * Ratis asks this when all of a snapshot has come, just before it moves that over the old ones
   * and deletes the log. A failure leaves everything as it was.
   */
  @Override
  public void pause() {
    try {
      if (getLifeCycleState() != LifeCycle.State.RUNNING) {
        throw new IOException("the snapshot before it is still being loaded");
      }
      Objects.requireNonNull(arrival, "no snapshot has come").complete();
    } catch (IOException e) {
      LOGGER.warn("Refusing the leader's snapshot: {}", e.getMessage());
      throw new UncheckedIOException(e);
    }
    // Waits out a snapshot of this node's own, which is made in the directory that is about to go.
    lock.writeLock().lock();
    try {
      getLifeCycle().transition(LifeCycle.State.PAUSING);
      getLifeCycle().transition(LifeCycle.State.PAUSED);
      installed = true;
    } finally {
      lock.writeLock().unlock();
    }
  }

  @Override
  public void reinitialize() throws IOException {
    try {
      getLifeCycle().startAndTransition(this::load, IOException.class);
    } catch (IOException | RuntimeException e) {
      throw fail(e);
    }
  }

  private void load() throws IOException {
    lock.writeLock().lock();
    try {
      close();
      bytesSinceSnapshot.set(0);
      RocksStore store = snapshots.restore();
      try {
        open = new Open(store, new NamespaceState(store), new Mark(files));
      } finally {
        if (open == null) {
          store.close();
        }
      }
      if (snapshot().isPresent()) {
        setLastAppliedTermIndex(snapshot().get().info().getTermIndex());
        open.mark().raiseTo(snapshot().get().position().index());
      }
      markAtLoad = open.mark().index();
      appliedChange = open.state().index();
      level = open.state().level();
      view = open.state().view();
    } finally {
      lock.writeLock().unlock();
    }
    view.ifPresent(events::decided);
  }

  /**
   * Ratis's port takes entries from any caller, and one that made no sense would stop the group.
   */
  @Override
  public TransactionContext startTransaction(RaftClientRequest request) throws IOException {
    TransactionContext transaction = super.startTransaction(request);
    return request.getClientId().equals(ownClient)
        ? transaction
        : transaction.setException(new IOException("changes are taken on the node's own port"));
  }

  /**
   * After an entry that cannot be applied, none is: that would leave this replica different. Ratis
   * is not thrown to, since a throw while it stops would keep it from ever stopping.
   */
  @Override
  public CompletableFuture<Message> applyTransaction(TransactionContext transaction) {
    LogEntryProto logged = transaction.getLogEntry();
    if (broken) {
      return failedFuture(new IOException("an earlier entry could not be applied"));
    }
    try {
      letEntriesGather(logged.getIndex());
      LogEntry entry =
          LogEntry.decode(Bytes.wrap(logged.getStateMachineLogEntry().getLogData().toByteArray()));
      Optional<View> before = view;
      List<Bytes> results = apply(entry, logged.getIndex());
      bytesSinceSnapshot.addAndGet(logged.getSerializedSize());
      updateLastAppliedTermIndex(TermIndex.valueOf(logged));
      if (!view.equals(before)) {
        view.ifPresent(events::decided);
      }
      return completedFuture(
          Message.valueOf(
              UnsafeByteOperations.unsafeWrap(
                  new Encoder(512).list(results, (result, out) -> out.bytes(result)).toArray())));
    } catch (IOException | RuntimeException e) {
      return failedFuture(fail(e));
    }
  }

  /**
   * Nobody waits for a follower's state, so one that has caught up rests before it goes on. Entries
   * cost half as much when they are applied together.
   */
  private void letEntriesGather(long index) throws IOException {
    RaftServer.Division division = division();
    if (division.getInfo().isFollower() && division.getRaftLog().getLastCommittedIndex() <= index) {
      LockSupport.parkNanos(GATHER_NANOS);
    }
  }

  /** The results in what {@link #applyTransaction} gave. */
  static List<Bytes> results(Message message) {
    return Decoder.decode(
        Bytes.wrap(message.getContent().toByteArray()),
        in -> in.list(LogEntry.MAX_SUBMISSIONS, each -> each.bytes(Integer.MAX_VALUE)));
  }

  private List<Bytes> apply(LogEntry entry, long index) throws IOException {
    lock.writeLock().lock();
    try {
      Open now = Objects.requireNonNull(open, "the state is closed");
      List<Bytes> results = now.state().apply(entry);
      now.mark().raiseTo(index);
      appliedChange = now.state().index();
      level = now.state().level();
      if (entry.submissions().stream()
          .map(Submission::command)
          .anyMatch(
              c ->
                  c instanceof Command.ProposeView
                      || c instanceof Command.Found
                      || (c instanceof Command.OnPast past && !past.command().isForClients()))) {
        view = now.state().view();
      }
      return results;
    } finally {
      lock.writeLock().unlock();
    }
  }

  @Override
  public long takeSnapshot() throws IOException {
    TermIndex applied = getLastAppliedTermIndex();
    lock.readLock().lock();
    try {
      if (open == null
          || broken
          || view.isEmpty()
          || getLifeCycleState() != LifeCycle.State.RUNNING) {
        return -1;
      }
      snapshots.take(open.store(), Position.of(applied));
      bytesSinceSnapshot.set(0);
      return applied.getIndex();
    } catch (DamageException e) {
      // It is in the working copy alone, which the last snapshot and the log can make again.
      throw fail(e);
    } finally {
      lock.readLock().unlock();
    }
  }

  @Override
  public StateMachineStorage getStateMachineStorage() {
    return snapshots;
  }

  @Override
  public DataApi data() {
    return logNames;
  }

  /** Returns once the term and the vote that Ratis has written are durable. */
  void keepVote() throws IOException {
    RaftStorageMetadata now = Objects.requireNonNull(storage).getMetadataFile().getMetadata();
    promises.keep(now.getTerm(), now.getVotedFor().toString());
  }

  /** Ratis calls this before it takes a new leader's entries, or makes its own. */
  @Override
  public void notifyLeaderChanged(RaftGroupMemberId member, RaftPeerId leader) {
    try {
      keepVote();
    } catch (IOException e) {
      throw cannotWrite(e);
    }
  }

  @Override
  public void notifyConfigurationChanged(long term, long index, RaftConfigurationProto voters) {
    try {
      promises.keep(
          LogEntryProto.newBuilder().setIndex(index).setConfigurationEntry(voters).build());
    } catch (IOException e) {
      throw cannotWrite(e);
    }
  }

  @Override
  public void notifyLeaderReady() {
    events.leads();
  }

  @Override
  public void notifyLogFailed(Throwable cause, @Nullable LogEntryProto entry) {
    cannotWrite(cause);
  }

  private UncheckedIOException cannotWrite(Throwable cause) {
    IOException failure =
        new IOException("the Raft log could not be written: " + cause.getMessage(), cause);
    events.cannotWrite(failure);
    return new UncheckedIOException(failure);
  }

  private IOException fail(Exception cause) {
    broken = true;
    IOException failure =
        cause instanceof IOException io
            ? io
            : new IOException("the namespace could not be read: " + cause.getMessage(), cause);
    events.broke(failure);
    return failure;
  }

  private RaftServer.Division division() throws IOException {
    return getServer().join().getDivision(getGroupId());
  }

  @Override
  public void close() throws IOException {
    lock.writeLock().lock();
    try {
      Open last = open;
      open = null;
      if (last != null) {
        last.store().close();
        last.mark().close();
      }
    } finally {
      lock.writeLock().unlock();
    }
  }
}
