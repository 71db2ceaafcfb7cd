package org.coaresfs.node;

import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.coaresfs.coares.replica.Replica;
import org.coaresfs.node.peer.NodeService;
import org.coaresfs.node.store.Space;
import org.coaresfs.node.work.Pool;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.message.Service;
import org.coaresfs.protocol.transport.NodeException;
import org.coaresfs.protocol.transport.RequestHandler;
import org.jspecify.annotations.Nullable;

/**
 * Sends each request to the thread that should serve it. Registers are served on the network
 * thread, since they touch only memory before the group commit; blocks wait on the disk, in a pool.
 * While the disk is slow, registers wait in a pool too. This object's monitor guards joining a
 * volume and stopping.
 */
final class Dispatcher implements RequestHandler, AutoCloseable {
  private static final int BLOCK_THREADS = 4;
  private static final int BLOCK_QUEUE = 8192;

  /** Genesis blocks up to this size are taken even on a disk that has all but run out. */
  private static final int SMALL_VALUE_BYTES = 1024;

  private final Host host;
  private final Replica replica;
  private final Pool blocks = new Pool("blocks", BLOCK_THREADS, BLOCK_QUEUE);
  private final Pool registers = new Pool("registers", 1, BLOCK_QUEUE);
  private final HungDiskGate gate;
  private final MistakenIdentity mistaken;
  private final SmallReads smallReads = new SmallReads(System::nanoTime);
  private volatile @Nullable Membership membership;
  private boolean closed;

  Dispatcher(Host host) {
    this.host = host;
    this.replica = host.replica();
    this.gate = new HungDiskGate(host.stores().watch()::longestWait, host.scheduler());
    this.mistaken = new MistakenIdentity(host);
    this.membership = replica.view().map(view -> new Membership(host, view)).orElse(null);
  }

  /** Empty until the node is in a volume. */
  Optional<Membership> membership() {
    return Optional.ofNullable(membership);
  }

  /** What a node in no volume has to say if a volume takes it for a member. */
  Optional<String> mistakenIdentity() {
    return mistaken.warning();
  }

  @Override
  public CompletableFuture<Reply> handle(Request request) {
    return passesHungDisk(request)
        ? route(request, () -> false)
        : gate.pass(givenUp -> route(request, givenUp));
  }

  /** Raft watches the disk for itself, and points callers to the leader. */
  private static boolean passesHungDisk(Request request) {
    return request instanceof Request.ServiceCall call
        && (call.service() == Service.CONSENSUS
            || (call.service() == Service.NODE && NodeService.needsNoDisk(call.payload())));
  }

  private CompletableFuture<Reply> route(Request request, BooleanSupplier givenUp) {
    boolean slow = host.stores().isSlow();
    if (!slow && smallReads.suits(request)) {
      return smallReads.serve(request, replica);
    } else if (request instanceof Request.PutFragment) {
      Supplier<CompletableFuture<Reply>> put = () -> queue(blocks, request, givenUp);
      return membership().map(member -> member.relief().storing(put)).orElseGet(put);
    } else if (request instanceof Request.GetFragment
        || request instanceof Request.HaveFragments
        || request instanceof Request.ListKeys) {
      return queue(blocks, request, givenUp);
    } else if (request instanceof Request.ServiceCall call) {
      return serve(call).thenApply(Reply.ServiceReply::new);
    } else if (request instanceof Request.Space) {
      Space space = host.stores().space();
      return CompletableFuture.completedFuture(
          new Reply.SpaceReport(
              space.totalBytes(), space.freeBytes(), host.stores().blocks().totals().bytes()));
    } else if (request instanceof Request.Learn learn && replica.view().isEmpty()) {
      return blocks.submit(() -> join(learn.view()).thenApply(joined -> new Reply.Done()));
    } else if (request instanceof Request.PutStrict put
        && put.value().length() > SMALL_VALUE_BYTES
        && host.stores().space().critical()) {
      return refuse(
          NodeException.Kind.NO_SPACE, "its disk is full, even the reserve; free some space on it");
    }
    return slow && !(request instanceof Request.Describe)
        ? queue(registers, request, givenUp)
        : replica.handle(request);
  }

  private CompletableFuture<Bytes> serve(Request.ServiceCall call) {
    Optional<Bytes> level =
        call.service() == Service.NODE ? NodeService.answerLevel(call.payload()) : Optional.empty();
    return level
        .map(CompletableFuture::completedFuture)
        .or(() -> membership().map(member -> member.serve(call.service(), call.payload())))
        .orElseGet(() -> refuse(NodeException.Kind.WRONG_VOLUME, "it is in no volume yet"));
  }

  private CompletableFuture<Reply> queue(Pool pool, Request request, BooleanSupplier givenUp) {
    return pool.submit(
        () ->
            givenUp.getAsBoolean()
                ? CompletableFuture.failedFuture(HungDiskGate.refusal())
                : replica.handle(request));
  }

  /** The membership comes first, so that repair hears of the very first write. */
  private synchronized CompletableFuture<Void> join(View view) {
    if (closed || !host.stores().isInPlace()) {
      return refuse(NodeException.Kind.BUSY, "it is stopping");
    } else if (membership != null || !view.contains(host.id())) {
      if (membership == null) {
        mistaken.offered(view);
      }
      return replica.learn(view);
    }
    Membership joining = new Membership(host, view);
    membership = joining;
    return replica.learn(view).thenRun(joining::startInBackground);
  }

  private static <T> CompletableFuture<T> refuse(NodeException.Kind kind, String why) {
    return CompletableFuture.failedFuture(new NodeException(kind, why));
  }

  @Override
  public void close() throws IOException {
    synchronized (this) {
      closed = true;
    }
    try (blocks;
        registers) {
      if (membership != null) {
        membership.close();
      }
    }
  }
}
