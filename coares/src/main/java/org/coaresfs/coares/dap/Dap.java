package org.coaresfs.coares.dap;

import java.util.concurrent.CompletableFuture;
import org.coaresfs.coares.quorum.Nodes;
import org.coaresfs.protocol.Configuration;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.View;

/** The data access primitives of one register in one configuration, within one view. */
public sealed interface Dap permits AbdDap, EcDap {
  /** The DAP that the configuration's scheme calls for. */
  static Dap of(Nodes nodes, View view, Configuration configuration, RegisterKey key) {
    RegisterGroup group = new RegisterGroup(nodes, view, configuration, key);
    return configuration.scheme().isReplicated() ? new AbdDap(group) : new EcDap(group);
  }

  /**
   * Asks a quorum for {@code nextC}. A node that knows one ends the attempt with its newer view.
   */
  static CompletableFuture<Void> getNextConfig(
      Nodes nodes, View view, Configuration configuration, RegisterKey key) {
    return new RegisterGroup(nodes, view, configuration, key).queryNothing();
  }

  /**
   * A pair no older than any whose put-data has completed.
   *
   * @param held a pair that the caller has and that was once complete; nothing older is sent
   */
  CompletableFuture<TaggedValue> getData(TaggedValue held);

  /** Puts the pair on a quorum. Only the view's newest configuration takes it. */
  CompletableFuture<Void> putData(TaggedValue pair);
}
