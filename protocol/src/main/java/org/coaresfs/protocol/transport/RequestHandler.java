package org.coaresfs.protocol.transport;

import java.util.concurrent.CompletableFuture;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request;

/** The node's end of a {@link Transport}. */
public interface RequestHandler {
  /**
   * Serves a request that was meant for this node. It is called on a network thread. A {@link
   * NodeException} reaches the caller with its kind; any other failure is logged, and reaches it as
   * {@link NodeException.Kind#FAILED}.
   */
  CompletableFuture<Reply> handle(Request request);
}
