package org.coaresfs.coares.replica;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.coaresfs.coares.placement.Placement;
import org.coaresfs.protocol.Configuration;
import org.coaresfs.protocol.Fragment;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.Tag;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.message.Request.GetFragment;
import org.coaresfs.protocol.message.Request.GetStrict;
import org.coaresfs.protocol.message.Request.HaveFragments;
import org.coaresfs.protocol.message.Request.InView;
import org.coaresfs.protocol.message.Request.ListKeys;
import org.coaresfs.protocol.message.Request.MarkComplete;
import org.coaresfs.protocol.message.Request.PutElement;
import org.coaresfs.protocol.message.Request.PutFragment;
import org.coaresfs.protocol.message.Request.PutStrict;
import org.coaresfs.protocol.message.Request.QueryList;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.transport.NodeException;
import org.coaresfs.protocol.transport.RequestHandler;

/**
 * The paper's server. It serves every request but {@code Space} and {@code ServiceCall}, on the
 * caller's thread, and answers once what it changed or saw is synced. A register's rows are guarded
 * by its key's lock, which is taken inside the view's.
 */
public final class Replica implements RequestHandler, AutoCloseable {
  private static final int KEY_LOCKS = 64;

  private final NodeId self;
  private final RegisterStore registers;
  private final BlockStore blocks;
  private final ViewState state;
  private final StrictReplica strict;
  private final ListReplica lists;
  private final FragmentReplica fragments;
  private final WaitingReplies waiting = new WaitingReplies();
  private final List<Object> keyLocks = Stream.generate(Object::new).limit(KEY_LOCKS).toList();
  private final List<ReplicaListener> listeners = new CopyOnWriteArrayList<>();

  /** The last one begun. It changes only while no request is being served. */
  private volatile Optional<Standstill> standstill = Optional.empty();

  /** The stores stay the caller's to close, after this. */
  public Replica(NodeId self, RegisterStore registers, BlockStore blocks) throws IOException {
    this.self = self;
    this.registers = registers;
    this.blocks = blocks;
    this.state = new ViewState(self, registers);
    this.strict = new StrictReplica(registers);
    this.lists = new ListReplica(registers);
    this.fragments = new FragmentReplica(blocks);
  }

  public NodeId id() {
    return self;
  }

  /** The node's view, unless it is in no volume yet. */
  public Optional<View> view() {
    return state.view();
  }

  public void addListener(ReplicaListener listener) {
    listeners.add(listener);
  }

  /**
   * Moves to a decided view if it is newer, and completes when the node's view is synced. A node in
   * no volume joins the first one that names it.
   */
  public CompletableFuture<Void> learn(View view) {
    try {
      if (!state.learn(view)) {
        return state.synced();
      }
      standstill.ifPresent(still -> still.nodeEntered(view));
      return state.synced().thenRun(() -> listeners.forEach(each -> each.onView(view)));
    } catch (IOException e) {
      return failedFuture(e);
    }
  }

  /**
   * Enters a decided view and stands still in it, unless the node is in a later one. An earlier
   * standstill is closed.
   */
  public Optional<Standstill> standStill(View view) throws IOException {
    CompletableFuture<Void> learnt = learn(view);
    if (learnt.isCompletedExceptionally()) {
      Futures.result(learnt);
    }
    List<Standstill> replaced = new ArrayList<>();
    Optional<Standstill> begun =
        state.alone(
            own -> {
              if (!own.equals(Optional.of(view)) || view.pending().isPresent()) {
                return Optional.empty();
              }
              standstill.ifPresent(replaced::add);
              standstill = Optional.of(new Standstill(view, registers.snapshot()));
              return standstill;
            });
    replaced.forEach(Standstill::close);
    return begun;
  }

  @Override
  public CompletableFuture<Reply> handle(Request request) {
    try {
      if (request instanceof InView inView) {
        Optional<Reply> reply =
            state.during(
                view -> mustWait(inView) ? Optional.empty() : Optional.of(admit(view, inView)));
        return reply.isPresent()
            ? waiting.until(synced(inView), reply.get())
            : standstill.orElseThrow().turn().thenCompose(over -> handle(request));
      } else if (request instanceof GetFragment get) {
        return completedFuture(fragments.get(get));
      } else if (request instanceof Request.Learn learn) {
        return learn(learn.view()).thenApply(done -> new Reply.Done());
      } else if (request instanceof Request.Describe) {
        Reply reply = new Reply.Description(self, view());
        return state.synced().thenApply(done -> reply);
      }
      throw invalid("a replica does not serve " + request.getClass().getSimpleName());
    } catch (IOException | RuntimeException e) {
      return failedFuture(e);
    }
  }

  private boolean mustWait(InView request) {
    return request instanceof PutStrict
        && standstill.filter(still -> still.stops(request.revision())).isPresent();
  }

  /** Requests for registers never wait for the sync of blocks, nor the other way round. */
  private CompletableFuture<Void> synced(InView request) {
    if (request instanceof HaveFragments || request instanceof PutFragment) {
      return fragmentsSynced();
    }
    return registers.sync();
  }

  private CompletableFuture<Void> fragmentsSynced() {
    return CompletableFuture.allOf(state.synced(), blocks.sync());
  }

  private Reply admit(Optional<View> own, InView request) throws IOException {
    if (own.isEmpty() || own.get().revision() < request.revision()) {
      return new Reply.Behind();
    }
    View view = own.get();
    if (view.revision() > request.revision()) {
      return new Reply.Stale(view);
    } else if (request instanceof HaveFragments have) {
      return fragments.have(have, view.epoch());
    } else if (request instanceof PutFragment put) {
      store(put.id(), put.fragment(), view);
      return new Reply.Done();
    } else if (request instanceof ListKeys list) {
      checkReadable(view, list.configuration());
      return new Reply.Keys(keys(list));
    }
    return serveRegister(view, request);
  }

  private Reply serveRegister(View view, InView request) throws IOException {
    if (request instanceof GetStrict get) {
      checkReadable(view, get.configuration());
      if (!get.claim().equals(Tag.ZERO)) {
        checkWritable(view, get.configuration());
      }
      return locked(get.key(), () -> strict.get(get));
    } else if (request instanceof PutStrict put) {
      checkWritable(view, put.tag().configuration());
      Reply reply = locked(put.key(), () -> strict.put(view.newest().index(), put));
      if (reply instanceof Reply.Done) {
        listeners.forEach(each -> each.onStrictPut(put.key(), put.tag()));
      }
      return reply;
    } else if (request instanceof QueryList query) {
      checkReadable(view, query.configuration());
      return locked(query.key(), () -> lists.query(query));
    } else if (request instanceof PutElement put) {
      return locked(put.key(), () -> lists.put(view.newest(), put));
    }
    MarkComplete mark = (MarkComplete) request;
    return locked(mark.key(), () -> lists.markComplete(view.newest(), mark));
  }

  private List<Bytes> keys(ListKeys list) throws IOException {
    return switch (list.kind()) {
      case STRICT ->
          Table.STRICT_VALUES.names(registers, list.configuration(), list.after(), list.limit());
      case COVERABLE ->
          Table.LISTS.names(registers, list.configuration(), list.after(), list.limit());
      case WRITE_ONCE -> fragments.blocks(list.after(), list.limit());
    };
  }

  /**
   * Stores a fragment that this node has rebuilt for itself, and gives true once it is synced. It
   * gives false if a reconfiguration has taken the fragment elsewhere: nothing would drop it again.
   */
  public CompletableFuture<Boolean> restore(FragmentId id, Fragment fragment) throws IOException {
    boolean stored =
        state.during(
            view -> {
              if (view.isEmpty() || !Placement.belongsOn(view.get(), id, self)) {
                return false;
              }
              store(id, fragment, view.get());
              return true;
            });
    return fragmentsSynced().thenApply(done -> stored);
  }

  private void store(FragmentId id, Fragment fragment, View view) throws IOException {
    fragments.put(id, fragment, view.epoch(), Placement.isSpare(view.newest(), id.block(), self));
    listeners.forEach(each -> each.onFragmentPut(id.block()));
  }

  /** The tag of the value that this node holds in its newest configuration. */
  public Tag strictTag(RegisterKey key) throws IOException {
    return state.during(
        view -> view.isEmpty() ? Tag.ZERO : strict.tag(view.get().newest().index(), key));
  }

  /** Forgets a strict register that nobody will read or write again, such as a reclaimed file's. */
  public void deleteStrict(RegisterKey key) throws IOException {
    state.during(
        view ->
            locked(
                key,
                () -> {
                  for (Configuration configuration :
                      view.map(View::configurations).orElse(List.of())) {
                    strict.delete(configuration.index(), key);
                  }
                  return key;
                }));
  }

  /**
   * Strict registers as they were when this node entered the epoch: the first {@code limit} above
   * {@code after}, cut short past a few MiB, so only an empty page is the last. There is no page if
   * the snapshot was lost in a restart, released or replaced; it is never taken again.
   */
  public CompletableFuture<Optional<SnapshotPage>> snapshotPage(
      long epoch, Bytes after, int limit) {
    try {
      Optional<SnapshotPage> page =
          state.during(
              view -> {
                Optional<ViewState.EpochSnapshot> snapshot =
                    state.snapshot().filter(taken -> taken.view().epoch() == epoch);
                return snapshot.isEmpty()
                    ? Optional.empty()
                    : Optional.of(SnapshotPage.read(snapshot.get(), after, limit));
              });
      return state.synced().thenApply(done -> page);
    } catch (IOException e) {
      return failedFuture(e);
    }
  }

  /** Frees the snapshot of this epoch or an earlier one. */
  public void releaseSnapshot(long epoch) {
    state.releaseSnapshot(epoch);
  }

  /**
   * Deletes the registers and fragments that the node's view no longer places here. It may take
   * long, and gives false if it may have left some, because of a change of view.
   */
  public boolean dropRetired() throws IOException {
    return new RetiredData(self, state, registers, blocks).drop();
  }

  @Override
  public void close() {
    standstill.ifPresent(Standstill::close);
    state.releaseSnapshot(Long.MAX_VALUE);
  }

  private interface Step<T> {
    T run() throws IOException;
  }

  private <T> T locked(RegisterKey key, Step<T> step) throws IOException {
    synchronized (keyLocks.get(Math.floorMod(key.hashCode(), KEY_LOCKS))) {
      return step.run();
    }
  }

  private void checkReadable(View view, long configuration) throws NodeException {
    Configuration named = view.current().index() == configuration ? view.current() : view.newest();
    if (named.index() != configuration || !named.contains(self)) {
      throw invalid("it does not serve configuration " + configuration);
    }
  }

  private void checkWritable(View view, long configuration) throws NodeException {
    if (view.newest().index() != configuration || !view.newest().contains(self)) {
      throw invalid("it takes no writes in configuration " + configuration);
    }
  }

  private static NodeException invalid(String problem) {
    return new NodeException(NodeException.Kind.INVALID, problem);
  }
}
