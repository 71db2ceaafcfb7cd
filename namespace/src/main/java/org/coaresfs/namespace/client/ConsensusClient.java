package org.coaresfs.namespace.client;

import static java.util.concurrent.CompletableFuture.failedFuture;

import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Namespace;
import org.coaresfs.namespace.names.Permit;
import org.coaresfs.namespace.past.Catalog;
import org.coaresfs.namespace.past.History;
import org.coaresfs.namespace.past.Policy;
import org.coaresfs.namespace.sessions.Sessions;
import org.coaresfs.namespace.wire.Call;
import org.coaresfs.namespace.wire.Command;
import org.coaresfs.namespace.wire.PastCommand;
import org.coaresfs.namespace.wire.Query;
import org.coaresfs.namespace.wire.Summary;
import org.coaresfs.protocol.KnownView;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.ViewConsensus;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.time.Scheduler;
import org.coaresfs.protocol.transport.Transport;

/**
 * A client of one volume's Raft group. Its futures fail with {@link NoLeaderException} when
 * patience ends, and their callbacks must not block. Thread-safe.
 */
public final class ConsensusClient implements ViewConsensus {
  private final Operations operations;

  public ConsensusClient(
      Transport transport, Scheduler scheduler, KnownView known, Duration patience, Clock clock) {
    this.operations = new Operations(transport, scheduler, known, patience, clock);
  }

  public Namespace namespace() {
    return new RemoteNamespace(operations, Permit.ALWAYS, 0);
  }

  public Policy policy() {
    return new RemotePolicy(operations);
  }

  public Catalog catalog() {
    return new RemoteCatalog(operations);
  }

  public History history() {
    return new RemoteHistory(operations);
  }

  public Sessions sessions() {
    return new RemoteSessions(operations);
  }

  @Override
  public CompletableFuture<View> read() {
    return summary().thenApply(Summary::view);
  }

  @Override
  public CompletableFuture<View> propose(View next) {
    return operations
        .submit(new Command.ProposeView(next), View::read)
        .exceptionallyCompose(
            failure ->
                ErrnoException.is(Errno.EOPNOTSUPP, failure)
                    ? operations.submit(new PastCommand.BeginEpoch(next), View::read)
                    : failedFuture(failure));
  }

  /** The state in figures, read through the log so that it depends on no clock. */
  public CompletableFuture<Summary> summary() {
    return operations.call(new Call.Ask(new Query.Summarise(), true), Summary::read);
  }

  /**
   * Those of up to {@link Query#MAX_INODES} inodes that are gone for good, read through the log.
   */
  public CompletableFuture<List<InodeId>> reclaimedAmong(List<InodeId> inodes) {
    return operations.call(
        new Call.Ask(new Query.Reclaimed(inodes), true),
        in -> in.list(Query.MAX_INODES, InodeId::read));
  }

  /** A path of the inode, for reports. There is none once it is unlinked. */
  public CompletableFuture<Optional<Bytes>> pathOf(InodeId inode) {
    return operations.ask(
        new Query.PathOf(inode), in -> in.optional(path -> path.bytes(Integer.MAX_VALUE)));
  }

  /**
   * The index of the configuration that the leader has matched the voters to, or -1 while it is at
   * it.
   */
  public CompletableFuture<Long> votersConfiguration() {
    return operations.call(new Call.Voters(), Decoder::signed);
  }
}
