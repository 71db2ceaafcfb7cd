package org.coaresfs.node.reconfig;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.coaresfs.coares.replica.RegisterStore;
import org.coaresfs.coares.replica.Replica;
import org.coaresfs.node.store.Stores;
import org.coaresfs.node.work.Chores;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;
import org.coaresfs.protocol.time.Waiter;

/** Drops what a finalized reconfiguration has moved off this node. One thread owns it. */
public final class Retirement implements Chores.Chore {
  private static final Duration IDLE = Duration.ofHours(1);

  /** Holds the index of the last configuration for which this was done. */
  private static final Bytes NOTE = Bytes.utf8("retired");

  private final Replica replica;
  private final Stores stores;

  public Retirement(Replica replica, Stores stores) {
    this.replica = replica;
    this.stores = stores;
  }

  @Override
  public Duration takeTurn() throws IOException {
    View view = replica.view().orElseThrow();
    long done =
        stores.notes().get(NOTE).map(bytes -> Decoder.decode(bytes, Decoder::natural)).orElse(0L);
    if (view.current().index() == done) {
      return IDLE;
    }
    Waiter.BLOCKING.await(replica.learn(view));
    if (replica.dropRetired()) {
      stores
          .notes()
          .write(
              List.of(
                  RegisterStore.Change.put(
                      NOTE, new Encoder().varint(view.current().index()).toBytes())));
      Waiter.BLOCKING.await(stores.notes().sync());
    }
    return Duration.ZERO;
  }
}
