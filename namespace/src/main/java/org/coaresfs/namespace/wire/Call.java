package org.coaresfs.namespace.wire;

import java.util.Optional;
import org.coaresfs.namespace.sessions.SessionId;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;
import org.coaresfs.protocol.codec.MalformedException;
import org.coaresfs.protocol.message.UnionCodec;

/** What is sent to a node's consensus service. Each gets an {@link Answer}. */
public sealed interface Call {
  /** No call is larger. */
  int MAX_BYTES = 1 << 20;

  /** The command that it asks to have decided, if it does. */
  default Optional<Command> command() {
    Call plain = this instanceof SubmitWhileAlive guarded ? guarded.submit() : this;
    return plain instanceof Submit submit
        ? Optional.of(submit.submission().command())
        : Optional.empty();
  }

  /** Decides a command. */
  record Submit(Submission submission) implements Call {}

  /**
   * Decides a command unless the session has ended, and is then refused with EIO. The leader checks
   * that as it makes the entry, so the log holds a plain command, which every voter can apply.
   */
  record SubmitWhileAlive(SessionId session, Submit submit) implements Call {}

  /** Asks a question; with {@code throughLog}, only after a new log entry has proved the leader. */
  record Ask(Query query, boolean throughLog) implements Call {}

  /** Asks the leader for the index of the last configuration that it has matched the voters to. */
  record Voters() implements Call {}

  /** Has the node start its Raft server, since it is about to become a voter. */
  record Enlist() implements Call {}

  /** Asks any node for its own account of its part in the group. */
  record Stand() implements Call {}

  /** Has any node check its Raft files, and mend them. */
  record Scrub() implements Call {}

  /** Whether a client's certificate is enough for it. */
  default boolean isForClients() {
    if (this instanceof Submit submit) {
      Command command = submit.submission().command();
      if (command instanceof Command.OnPast past) {
        return past.command().isForClients();
      }
      return !(command instanceof Command.ProposeView || command instanceof Command.Found);
    }
    return this instanceof Ask
        || (this instanceof SubmitWhileAlive guarded && guarded.submit().isForClients());
  }

  /** A call, and the revision of the caller's view. */
  record Envelope(long revision, Call call) {
    private static final int FORMAT = 1;
    private static final UnionCodec<Call> CODEC =
        new UnionCodec<Call>()
            .add(
                1,
                Submit.class,
                (c, out) -> c.submission().write(out),
                in -> new Submit(Submission.read(in)))
            .add(
                2,
                Ask.class,
                (c, out) -> {
                  OperationCodec.QUERIES.write(c.query(), out);
                  out.bool(c.throughLog());
                },
                in -> new Ask(OperationCodec.QUERIES.read(in), in.bool()))
            .add(3, Voters.class, (c, out) -> {}, in -> new Voters())
            .add(4, Enlist.class, (c, out) -> {}, in -> new Enlist())
            .add(5, Stand.class, (c, out) -> {}, in -> new Stand())
            .add(6, Scrub.class, (c, out) -> {}, in -> new Scrub())
            .add(
                17,
                SubmitWhileAlive.class,
                (c, out) -> {
                  c.session().write(out);
                  c.submit().submission().write(out);
                },
                in -> new SubmitWhileAlive(SessionId.read(in), new Submit(Submission.read(in))));

    public Bytes encode() {
      Encoder out = new Encoder(128).u8(FORMAT).varint(revision);
      CODEC.write(call, out);
      return out.toBytes();
    }

    public static Envelope decode(Bytes bytes) {
      if (bytes.length() > MAX_BYTES) {
        throw new MalformedException(
            "a consensus call of " + bytes.length() + " bytes is too large");
      }
      return Decoder.decode(
          bytes,
          in -> {
            in.version("a consensus call", FORMAT);
            return new Envelope(in.natural(), CODEC.read(in));
          });
    }
  }
}
