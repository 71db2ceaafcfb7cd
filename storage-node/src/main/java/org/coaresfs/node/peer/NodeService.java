package org.coaresfs.node.peer;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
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

  NodeReport report();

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
    } else if (code == RECLAIM) {
      return () -> reclaim().thenApply(done -> out -> {});
    }
    throw new MalformedException("unknown call " + code);
  }
}
