package org.coaresfs.node.peer;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.coaresfs.namespace.past.Settings;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;
import org.coaresfs.protocol.codec.MalformedException;

/** The serving end of {@link Service#NODE}. A call is a format version, a code and its fields. */
public interface NodeService {
  int FORMAT = 1;
  int REPORT = 1;
  int SCRUB = 2;
  int RECLAIM = 3;
  int DISK = 8;
  int RAFT_BYTES = 9;
  int LEVEL = 10;

  NodeReport report();

  /** Whether the disk answers. It is false within a few seconds if it does not. */
  CompletableFuture<Boolean> diskAnswers();

  /** The size of the Raft files. */
  CompletableFuture<Long> raftBytes();

  /** Whether the call is one that a node answers even while its disk hangs. */
  static boolean needsNoDisk(Bytes payload) {
    return payload.equals(new Encoder().u8(FORMAT).u8(REPORT).toBytes())
        || payload.equals(new Encoder().u8(FORMAT).u8(DISK).toBytes());
  }

  /** The answer, if the call asks for the node's level. A node in no volume gives it too. */
  static Optional<Bytes> answerLevel(Bytes payload) {
    return payload.equals(new Encoder().u8(FORMAT).u8(LEVEL).toBytes())
        ? Optional.of(new Encoder().varint(Settings.NEWEST_LEVEL).toBytes())
        : Optional.empty();
  }

  /** Checks and mends a bounded run of the fragments above {@code after}. */
  CompletableFuture<ScrubStep> scrub(Optional<FragmentId> after);

  /** Completes when the space of everything deleted so far is back with the file system. */
  CompletableFuture<Void> reclaim();

  /** Decodes a call and answers it. It does not block. */
  default CompletableFuture<Bytes> handle(Bytes payload) {
    Supplier<CompletableFuture<Consumer<Encoder>>> call = Decoder.decode(payload, this::decode);
    return call.get()
        .thenApply(
            answer -> {
              Encoder out = new Encoder();
              answer.accept(out);
              return out.toBytes();
            });
  }

  private Supplier<CompletableFuture<Consumer<Encoder>>> decode(Decoder in) {
    in.version("the call", FORMAT);
    int code = in.u8();
    if (code == REPORT) {
      return () -> CompletableFuture.completedFuture(report()::write);
    } else if (code == SCRUB) {
      Optional<FragmentId> after = in.optional(FragmentId::read);
      return () -> scrub(after).thenApply(step -> step::write);
    } else if (code == DISK) {
      return () -> diskAnswers().thenApply(answers -> out -> out.bool(answers));
    } else if (code == RAFT_BYTES) {
      return () -> raftBytes().thenApply(bytes -> out -> out.varint(bytes));
    } else if (code == RECLAIM) {
      return () -> reclaim().thenApply(done -> out -> {});
    }
    throw new MalformedException("unknown call " + code);
  }
}
