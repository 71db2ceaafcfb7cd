package org.coaresfs.node.peer;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.message.Service;
import org.coaresfs.protocol.transport.NodeException;
import org.coaresfs.protocol.transport.Transport;

/** Calls to other nodes, and to this one by the same way. It has no state of its own. */
public record Peers(Transport transport) {
  public CompletableFuture<Reply.Description> describe(Member node) {
    return transport.call(node, new Request.Describe(), Reply.Description.class);
  }

  public CompletableFuture<Reply.Done> teach(Member node, View view) {
    return transport.call(node, new Request.Learn(view), Reply.Done.class);
  }

  public CompletableFuture<NodeReport> report(Member node) {
    return call(node, begin(NodeService.REPORT), NodeReport::read);
  }

  /** A node of release 0.1.0 refuses this as invalid. */
  public CompletableFuture<Boolean> diskAnswers(Member node) {
    return call(node, begin(NodeService.DISK), Decoder::bool);
  }

  /** A node of release 0.1.0 refuses this as invalid. */
  public CompletableFuture<Long> raftBytes(Member node) {
    return call(node, begin(NodeService.RAFT_BYTES), Decoder::natural);
  }

  /** The highest level that the node understands. One of release 0.1.0 refuses the question. */
  public CompletableFuture<Integer> level(Member node) {
    return call(node, begin(NodeService.LEVEL), in -> in.count(Integer.MAX_VALUE))
        .exceptionallyCompose(
            failure ->
                NodeException.is(NodeException.Kind.INVALID, failure)
                        || NodeException.is(NodeException.Kind.WRONG_VOLUME, failure)
                    ? CompletableFuture.completedFuture(0)
                    : CompletableFuture.failedFuture(failure));
  }

  public CompletableFuture<ScrubStep> scrub(Member node, Optional<FragmentId> after) {
    return call(node, begin(NodeService.SCRUB).optional(after, FragmentId::write), ScrubStep::read);
  }

  public CompletableFuture<Bytes> reclaim(Member node) {
    return transport.call(node, Service.NODE, begin(NodeService.RECLAIM).toBytes());
  }

  private static Encoder begin(int code) {
    return new Encoder().u8(NodeService.FORMAT).u8(code);
  }

  private <T> CompletableFuture<T> call(Member node, Encoder call, Function<Decoder, T> answer) {
    return transport
        .call(node, Service.NODE, call.toBytes())
        .thenApply(bytes -> Decoder.decode(bytes, answer));
  }
}
