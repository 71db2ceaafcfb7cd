package org.coaresfs.consensus.ratis;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.coaresfs.consensus.disk.Position;
import org.coaresfs.namespace.wire.Answer;
import org.coaresfs.namespace.wire.Call;
import org.coaresfs.protocol.Configuration;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;
import org.coaresfs.protocol.message.Service;
import org.coaresfs.protocol.transport.Transport;

/**
 * A node's own account of its part in the Raft group.
 *
 * @param term the highest that it has seen
 * @param promised no entry that it has acknowledged is later than this; absent if it cannot tell
 * @param appliedChange the index of the last change in its state, as a summary counts them
 * @param appliedEntry the index of the last log entry in its state
 * @param voters the voters as it knows them, and how far each had committed when it last heard
 * @param damaged whether a check has found damage in its files that is not mended yet
 * @param full whether, as leader, it would refuse new names for want of space
 */
public record Standing(
    Role role,
    long term,
    Optional<Position> promised,
    long appliedChange,
    long appliedEntry,
    List<Voter> voters,
    boolean damaged,
    boolean full) {

  /** What the node can do for the group now. The order is part of the wire format. */
  public enum Role {
    /** Ratis does not run here: the node has never voted, or is starting. */
    ABSENT,
    /** It has heard from no leader lately. */
    LEADERLESS,
    FOLLOWER,
    LEADER,
    /** It has lost part of its state, and does not count until it has it back from the others. */
    REBUILDING,
    /** Its disk does not answer. It neither leads nor votes until it does. */
    HUNG
  }

  /** A voter, and the index of the last log entry that it is known to have as committed. */
  public record Voter(Member member, long committedEntry) {}

  /**
   * Asks a node. One of release 0.1.0 refuses the call as invalid; what it has committed is then in
   * the {@link #voters} of the others.
   */
  public static CompletableFuture<Standing> of(Member node, Transport transport) {
    return ask(node, transport, new Call.Stand(), Standing::read);
  }

  /** A call that any node answers, leader or not. */
  static <T> CompletableFuture<T> ask(
      Member node, Transport transport, Call call, Function<Decoder, T> answer) {
    return transport
        .call(node, Service.CONSENSUS, new Call.Envelope(Long.MAX_VALUE, call).encode())
        .thenApply(bytes -> Decoder.decode(Answer.decode(bytes).result().orElseThrow(), answer));
  }

  /** That of a node on which Ratis does not run. */
  static Standing without(Role role) {
    return new Standing(role, 0, Optional.empty(), 0, -1, List.of(), false, false);
  }

  /** That of a node of which only the term is known. */
  static Standing ofElder(long term) {
    return new Standing(Role.LEADERLESS, term, Optional.empty(), 0, -1, List.of(), false, false);
  }

  /** Whether it leads, or follows a leader. */
  boolean takesPart() {
    return role == Role.LEADER || role == Role.FOLLOWER;
  }

  boolean knowsItsTerm() {
    return role != Role.ABSENT && (role != Role.REBUILDING || term > 0);
  }

  public List<NodeId> voterIds() {
    return voters.stream().map(voter -> voter.member().id()).toList();
  }

  Bytes encode() {
    return new Encoder()
        .u8(List.of(Role.values()).indexOf(role))
        .varint(term)
        .optional(promised, Position::write)
        .varint(appliedChange)
        .signed(appliedEntry)
        .list(
            voters,
            (voter, out) -> {
              voter.member().write(out);
              out.signed(voter.committedEntry());
            })
        .bool(damaged)
        .bool(full)
        .toBytes();
  }

  private static Standing read(Decoder in) {
    return new Standing(
        in.oneOf(List.of(Role.values())),
        in.natural(),
        in.optional(Position::read),
        in.natural(),
        in.signed(),
        in.list(Configuration.MAX_MEMBERS, each -> new Voter(Member.read(each), each.signed())),
        in.bool(),
        in.bool());
  }
}
