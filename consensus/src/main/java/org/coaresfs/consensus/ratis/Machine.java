package org.coaresfs.consensus.ratis;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Consumer;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.protocol.ClientId;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.protocol.RaftClientRequest;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.protocol.TermIndex;
import org.apache.ratis.server.storage.RaftStorage;
import org.apache.ratis.statemachine.SnapshotInfo;
import org.apache.ratis.statemachine.StateMachineStorage;
import org.apache.ratis.statemachine.TransactionContext;
import org.apache.ratis.statemachine.impl.BaseStateMachine;
import org.apache.ratis.thirdparty.com.google.protobuf.UnsafeByteOperations;
import org.apache.ratis.util.LifeCycle;
import org.coaresfs.namespace.state.NamespaceState;
import org.coaresfs.namespace.wire.Command;
import org.coaresfs.namespace.wire.LogEntry;
import org.coaresfs.namespace.wire.Submission;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;
import org.coaresfs.protocol.codec.MalformedException;
import org.jspecify.annotations.Nullable;

/**
 * Runs the {@link NamespaceState} under Ratis. Queries share the lock; entries and reloads take it
 * alone.
 */
final class Machine extends BaseStateMachine {
  /** Reads the state. */
  interface Reading<T> {
    T from(NamespaceState state) throws IOException;
  }

  private record Open(RocksStore store, NamespaceState state) {}

  private static final long GATHER_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

  private final Path working;
  private final Consumer<View> onView;
  private final Runnable onLeading;
  private final Consumer<IOException> onFailure;
  private final Snapshots snapshots = new Snapshots();
  private final ReadWriteLock lock = new ReentrantReadWriteLock();
  private final ClientId ownClient = ClientId.randomId();
  private final AtomicLong bytesSinceSnapshot = new AtomicLong();
  private @Nullable Open open;
  private volatile long appliedChange;
  private volatile Optional<View> view = Optional.empty();

  Machine(
      Path working, Consumer<View> onView, Runnable onLeading, Consumer<IOException> onFailure) {
    this.working = working;
    this.onView = onView;
    this.onLeading = onLeading;
    this.onFailure = onFailure;
  }

  /** The last view applied here. */
  Optional<View> view() {
    return view;
  }

  /** The only Ratis client whose entries are taken. */
  ClientId ownClient() {
    return ownClient;
  }

  long appliedChange() {
    return appliedChange;
  }

  long bytesSinceSnapshot() {
    return bytesSinceSnapshot.get();
  }

  /** Nothing if the machine has been closed. */
  <T> Optional<T> read(Reading<T> reading) throws IOException {
    lock.readLock().lock();
    try {
      return open == null ? Optional.empty() : Optional.of(reading.from(open.state()));
    } finally {
      lock.readLock().unlock();
    }
  }

  @Override
  public void initialize(RaftServer server, RaftGroupId group, RaftStorage storage)
      throws IOException {
    super.initialize(server, group, storage);
    snapshots.init(storage);
    reinitialize();
  }

  /**
   * Ratis asks this before each part of a snapshot that it installs. The working copy lies
   * elsewhere.
   */
  @Override
  public void pause() {
    if (getLifeCycle().compareAndTransition(LifeCycle.State.RUNNING, LifeCycle.State.PAUSING)) {
      getLifeCycle().transition(LifeCycle.State.PAUSED);
    }
  }

  @Override
  public void reinitialize() throws IOException {
    try {
      getLifeCycle().startAndTransition(this::load, IOException.class);
    } catch (IOException | MalformedException e) {
      throw fail(e);
    }
  }

  private void load() throws IOException {
    lock.writeLock().lock();
    try {
      close();
      snapshots.restore(working);
      bytesSinceSnapshot.set(0);
      RocksStore store = new RocksStore(working);
      try {
        open = new Open(store, new NamespaceState(store));
      } finally {
        if (open == null) {
          store.close();
        }
      }
      SnapshotInfo snapshot = snapshots.getLatestSnapshot();
      if (snapshot != null) {
        setLastAppliedTermIndex(snapshot.getTermIndex());
      }
    } finally {
      lock.writeLock().unlock();
    }
    publishView();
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
   * An entry that cannot be applied stops the group here: going on would leave this replica
   * different.
   */
  @Override
  public CompletableFuture<Message> applyTransaction(TransactionContext transaction) {
    LogEntryProto logged = transaction.getLogEntry();
    try {
      letEntriesGather(logged.getIndex());
      LogEntry entry =
          LogEntry.decode(Bytes.wrap(logged.getStateMachineLogEntry().getLogData().toByteArray()));
      List<Bytes> results = apply(entry);
      bytesSinceSnapshot.addAndGet(logged.getSerializedSize());
      updateLastAppliedTermIndex(TermIndex.valueOf(logged));
      if (entry.submissions().stream()
          .map(Submission::command)
          .anyMatch(c -> c instanceof Command.ProposeView || c instanceof Command.Found)) {
        publishView();
      }
      return completedFuture(
          Message.valueOf(
              UnsafeByteOperations.unsafeWrap(
                  new Encoder(512).list(results, (result, out) -> out.bytes(result)).toArray())));
    } catch (IOException | RuntimeException e) {
      throw new UncheckedIOException(fail(e));
    }
  }

  /**
   * Nobody waits for a follower's state, so one that has caught up rests before it goes on. Entries
   * cost half as much when they are applied together.
   */
  private void letEntriesGather(long index) throws IOException {
    RaftServer.Division division = getServer().join().getDivision(getGroupId());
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

  private List<Bytes> apply(LogEntry entry) throws IOException {
    lock.writeLock().lock();
    try {
      NamespaceState state = Objects.requireNonNull(open, "the state is closed").state();
      List<Bytes> results = state.apply(entry);
      appliedChange = state.index();
      return results;
    } finally {
      lock.writeLock().unlock();
    }
  }

  private void publishView() throws IOException {
    view = read(NamespaceState::view).flatMap(applied -> applied);
    view.ifPresent(onView);
  }

  @Override
  public long takeSnapshot() throws IOException {
    TermIndex applied = getLastAppliedTermIndex();
    lock.readLock().lock();
    try {
      if (open == null || applied == null || applied.getIndex() < 0) {
        return -1;
      }
      snapshots.take(open.store(), applied);
      bytesSinceSnapshot.set(0);
      return applied.getIndex();
    } finally {
      lock.readLock().unlock();
    }
  }

  @Override
  public StateMachineStorage getStateMachineStorage() {
    return snapshots;
  }

  @Override
  public void notifyLeaderReady() {
    onLeading.run();
  }

  @Override
  public void notifyLogFailed(Throwable cause, @Nullable LogEntryProto entry) {
    onFailure.accept(
        new IOException("the Raft log could not be written: " + cause.getMessage(), cause));
  }

  private IOException fail(Exception cause) {
    IOException failure =
        cause instanceof IOException io
            ? io
            : new IOException("the namespace could not be read: " + cause.getMessage(), cause);
    onFailure.accept(failure);
    return failure;
  }

  @Override
  public void close() {
    lock.writeLock().lock();
    try {
      if (open != null) {
        open.store().close();
        open = null;
      }
    } finally {
      lock.writeLock().unlock();
    }
  }
}
