package org.coaresfs.simulator.contract;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.BlockSizes;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.VolumeId;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.message.Service;
import org.coaresfs.protocol.transport.NodeException;
import org.coaresfs.protocol.transport.RequestHandler;
import org.coaresfs.protocol.transport.Transport;
import org.junit.jupiter.api.Test;

/** What clients rely on in a transport. The simulated one is useful only if it agrees. */
abstract class TransportContract {
  private static final NodeId NODE = new NodeId(7);
  private static final Request DESCRIBE = new Request.Describe();
  private static final RequestHandler AGREEABLE = request -> completedFuture(new Reply.Done());

  abstract Transport transport();

  /** Starts the one node. */
  abstract Address listen(NodeId id, RequestHandler handler) throws IOException;

  abstract void stopNode();

  abstract void announce(View view);

  /** Waits until the future is done, in either way. */
  abstract void awaitEnd(CompletableFuture<?> future);

  private <T> T await(CompletableFuture<T> future) {
    awaitEnd(future);
    return future.join();
  }

  private void assertFails(CompletableFuture<?> call, NodeException.Kind kind) {
    assertThatThrownBy(() -> await(call))
        .cause()
        .isInstanceOfSatisfying(NodeException.class, e -> assertThat(e.kind()).isEqualTo(kind));
  }

  @Test
  void aSlowAnswerHoldsUpNoOther() throws IOException {
    CompletableFuture<Reply> slow = new CompletableFuture<>();
    Address address =
        listen(
            NODE,
            request ->
                request instanceof Request.ServiceCall call
                    ? completedFuture(new Reply.ServiceReply(call.payload()))
                    : slow);
    Member node = new Member(NODE, address);

    CompletableFuture<Reply> first = transport().call(node, DESCRIBE);
    assertThat(await(transport().call(node, Service.NODE, Bytes.utf8("echo"))).toUtf8())
        .isEqualTo("echo");
    assertThat(first).isNotDone();
    slow.complete(new Reply.Missing());
    assertThat(await(first)).isEqualTo(new Reply.Missing());
  }

  @Test
  void aRefusalKeepsItsKindAndADiskFaultBecomesFailed() throws IOException {
    NodeException full = new NodeException(NodeException.Kind.NO_SPACE, "full");
    Member node =
        new Member(
            NODE,
            listen(
                NODE,
                request ->
                    failedFuture(
                        request.equals(DESCRIBE) ? full : new IOException("planned fault"))));

    assertFails(transport().call(node, DESCRIBE), NodeException.Kind.NO_SPACE);
    assertFails(transport().call(node, new Request.Space()), NodeException.Kind.FAILED);
  }

  @Test
  void anotherNodeAtTheAddressServesOnlyCallsForAnyNode() throws IOException {
    Address address = listen(NODE, AGREEABLE);

    assertFails(
        transport().call(new Member(new NodeId(8), address), DESCRIBE),
        NodeException.Kind.WRONG_NODE);
    assertThat(await(transport().call(Member.at(address), DESCRIBE))).isEqualTo(new Reply.Done());
  }

  @Test
  void aNodeThatStopsFailsTheCallsUnderWayAndLaterOnes() throws IOException {
    CompletableFuture<Request> arrived = new CompletableFuture<>();
    RequestHandler silent =
        request -> {
          arrived.complete(request);
          return new CompletableFuture<>();
        };
    Member node = new Member(NODE, listen(NODE, silent));
    CompletableFuture<Reply> underWay = transport().call(node, DESCRIBE);
    assertThat(await(arrived)).isEqualTo(DESCRIBE);

    stopNode();

    assertFails(underWay, NodeException.Kind.UNREACHABLE);
    assertFails(transport().call(node, DESCRIBE), NodeException.Kind.UNREACHABLE);
  }

  @Test
  void aClientThatHasCalledHearsAnnouncements() throws IOException {
    Member node = new Member(NODE, listen(NODE, AGREEABLE));
    CompletableFuture<View> heard = new CompletableFuture<>();
    transport().onAnnouncement(heard::complete);
    await(transport().call(node, DESCRIBE));
    View view = View.first(new VolumeId(1), BlockSizes.DEFAULT, List.of(node), Scheme.replica(1));

    announce(view);

    assertThat(await(heard)).isEqualTo(view);
  }
}
