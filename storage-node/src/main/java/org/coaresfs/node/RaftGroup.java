package org.coaresfs.node;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;
import org.coaresfs.node.collection.Liveness;
import org.coaresfs.node.reconfig.Group;
import org.coaresfs.protocol.Configuration;
import org.coaresfs.protocol.KnownView;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.ViewConsensus;
import org.coaresfs.protocol.VolumeId;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.transport.NodeException;

/** Stands in for the Raft group: it decides views only among the nodes of one process. */
final class RaftGroup implements Group, AutoCloseable {
  static final Map<VolumeId, AtomicReference<View>> V = new ConcurrentHashMap<>();
  final Host host;
  final KnownView known;
  final AtomicReference<View> v;

  RaftGroup(Host host, KnownView known) {
    this.host = host;
    this.known = known;
    v = V.computeIfAbsent(known.get().volume(), x -> new AtomicReference<>(known.get()));
  }

  static CompletableFuture<View> firstDecision(Host host, View view) {
    return CompletableFuture.completedFuture(view);
  }

  ViewConsensus views() {
    return new ViewConsensus() {
      @Override
      public CompletableFuture<View> read() {
        return CompletableFuture.completedFuture(requireNonNull(v.get()));
      }

      @Override
      public CompletableFuture<View> propose(View n) {
        return CompletableFuture.completedFuture(
            v.updateAndGet(o -> o.revision() + 1 == n.revision() ? n : o));
      }
    };
  }

  Liveness liveness() {
    return new Liveness() {
      @Override
      public long acknowledgedEpoch() {
        return Long.MAX_VALUE;
      }

      @Override
      public Set<Long> reclaimedAmong(List<Long> i) {
        return Set.of();
      }

      @Override
      public void awaitReclaims() {}
    };
  }

  void start() throws IOException {}

  boolean isLeader() {
    return known.get().current().members().get(0).id().equals(host.id());
  }

  List<NodeId> voters() {
    return known.get().current().members().stream().map(Member::id).toList();
  }

  CompletableFuture<Bytes> handle(Bytes p) {
    return CompletableFuture.failedFuture(
        new NodeException(NodeException.Kind.FAILED, "it has no Raft server"));
  }

  @Override
  public boolean leadsWithOtherVoters(Configuration c) {
    return false;
  }

  @Override
  public void moveVoters() {}

  @Override
  public Map<Long, String> names(List<Long> i) {
    return i.stream().collect(Collectors.toMap(x -> x, x -> "inode " + x));
  }

  @Override
  public void close() {}
}
