package org.coaresfs.node;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.coares.replica.Replica;
import org.coaresfs.namespace.wire.Call;
import org.coaresfs.node.peer.Peers;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.message.Service;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.transport.NodeException;
import org.coaresfs.protocol.transport.RequestHandler;

/**
 * Serves those who show only a client's certificate: they may use files, but not reconfigure,
 * collect or act as a node. It has no state of its own.
 */
record ClientGate(Replica replica, Peers peers, RequestHandler node) implements RequestHandler {
  @Override
  public CompletableFuture<Reply> handle(Request request) {
    if (request instanceof Request.Learn learn) {
      return hearOf(learn.view().revision()).thenApply(done -> new Reply.Done());
    } else if (request instanceof Request.ServiceCall call && !isForClients(call)) {
      return failedFuture(
          new NodeException(
              NodeException.Kind.FORBIDDEN,
              "that is work for nodes, and the certificate is a client's"));
    }
    return node.handle(request);
  }

  private static boolean isForClients(Request.ServiceCall call) {
    return call.service() == Service.CONSENSUS
        && Call.Envelope.decode(call.payload()).call().isForClients();
  }

  /**
   * A view that a client made up would be a reconfiguration, so its word only has the node ask its
   * peers.
   */
  private CompletableFuture<?> hearOf(long revision) {
    Optional<View> own = replica.view();
    if (own.isEmpty()) {
      return failedFuture(
          new NodeException(NodeException.Kind.WRONG_VOLUME, "it is in no volume yet"));
    } else if (own.get().revision() >= revision) {
      return replica.learn(own.get());
    }
    CompletableFuture<Void> learnt = new CompletableFuture<>();
    List<CompletableFuture<Void>> questions =
        own.get().members().stream().map(member -> ask(member, revision, learnt)).toList();
    Futures.all(questions)
        .whenComplete(
            (done, failure) ->
                learnt.completeExceptionally(
                    new NodeException(
                        NodeException.Kind.BUSY,
                        "none of its peers has confirmed view " + revision + " yet")));
    return learnt;
  }

  private CompletableFuture<Void> ask(
      Member member, long revision, CompletableFuture<Void> learnt) {
    return peers
        .describe(member)
        .thenCompose(
            peer ->
                peer.view()
                    .filter(view -> view.revision() >= revision)
                    .map(view -> replica.learn(view).thenRun(() -> learnt.complete(null)))
                    .orElseGet(() -> completedFuture(null)));
  }
}
