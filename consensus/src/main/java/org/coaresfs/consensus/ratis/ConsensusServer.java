package org.coaresfs.consensus.ratis;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.consensus.disk.Witness;
import org.coaresfs.namespace.wire.Answer;
import org.coaresfs.namespace.wire.Call;
import org.coaresfs.namespace.wire.Result;
import org.coaresfs.protocol.KnownView;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.transport.Transport;

/**
 * A node's part in its volume's Raft group, and its consensus service. Only voters, past and
 * present, run Ratis; the others point callers onward. Thread-safe.
 */
public final class ConsensusServer implements AutoCloseable {
  /** Hears of each start of Ratis, which may come long after {@link #start}, or never. */
  public interface Starts {
    /** Whether {@link #after} was ever called, so that having no files is not a first start. */
    default boolean ranBefore() throws IOException {
      return false;
    }

    /** What {@link #note} was last given. */
    default Witness witness() throws IOException {
      return Witness.NONE;
    }

    /** Keeps this outside the server's directory. It is called every few seconds at most. */
    default void note(Witness witness) throws IOException {}

    /** Ratis is about to bind its port. */
    default void before() throws IOException {}

    /** Ratis runs, and its log is on disk. */
    default void after() throws IOException {}
  }

  private final Seat seat;
  private final Starts starts;
  private final Supervisor supervisor;

  /** Every view that is decided is given to {@code known}, whose listeners must not block. */
  public ConsensusServer(ServerSettings settings, KnownView known, Transport transport) {
    this(settings, known, transport, new Starts() {});
  }

  public ConsensusServer(
      ServerSettings settings, KnownView known, Transport transport, Starts starts) {
    this.seat = new Seat(settings, known, transport);
    this.starts = starts;
    this.supervisor = new Supervisor(seat, starts);
  }

  /**
   * Starts Ratis if this node has voted before, or is one of the volume's first voters. Damaged
   * files are a failure only if it is the only voter.
   */
  public void start() throws IOException {
    supervisor.start(!seat.founders().isEmpty() || seat.files().exist() || starts.ranBefore());
  }

  public boolean isLeader() {
    return supervisor.alive().filter(run -> run.leader().isInOffice()).isPresent();
  }

  /** The voters as this node knows them; none unless it runs Ratis. */
  public List<NodeId> voters() {
    return supervisor.alive().stream()
        .flatMap(run -> run.engine().voters().stream())
        .map(Member::id)
        .toList();
  }

  /** Does not wait for the disk. */
  public Standing standing() {
    return supervisor.standing();
  }

  /**
   * Serves a {@link Service#CONSENSUS} call, without blocking for more than a read of the state.
   */
  public CompletableFuture<Bytes> handle(Bytes payload) {
    Call.Envelope envelope = Call.Envelope.decode(payload);
    return serve(envelope.call(), payload.length())
        .thenApply(
            result -> {
              Optional<Member> leader =
                  result.isPresent()
                      ? Optional.empty()
                      : supervisor.alive().flatMap(run -> run.engine().leader());
              Optional<View> newer =
                  Optional.of(newestView()).filter(view -> view.revision() > envelope.revision());
              return new Answer(result, leader, newer).encode();
            });
  }

  /** Whoever sees the state after a snapshot's cut must hear of that cut with the same answer. */
  private View newestView() {
    View known = seat.known().get();
    return supervisor
        .alive()
        .flatMap(run -> run.engine().machine().view())
        .filter(applied -> applied.revision() > known.revision())
        .orElse(known);
  }

  private CompletableFuture<Optional<Bytes>> serve(Call call, int bytes) {
    if (call instanceof Call.Enlist) {
      return supervisor.enlist().thenApply(done -> Optional.of(Result.of(out -> {})));
    } else if (call instanceof Call.Stand) {
      return completedFuture(Optional.of(standing().encode()));
    } else if (call instanceof Call.Scrub) {
      return supervisor.scrub().thenApply(findings -> Optional.of(findings.encode()));
    }
    return supervisor
        .alive()
        .map(run -> run.leader().serve(call, bytes))
        .orElseGet(() -> completedFuture(Optional.empty()));
  }

  @Override
  public void close() throws IOException {
    supervisor.close();
  }
}
