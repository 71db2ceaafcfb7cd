package org.coaresfs.simulator.scenario;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.coares.block.WriteOnceBlocks;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.simulator.cluster.Client;
import org.coaresfs.simulator.history.Violation;
import org.coaresfs.simulator.time.Chance;

/** The write-once blocks whose puts were acknowledged. Each must read back, whole and in part. */
final class BlockLedger {
  /** Large enough that a writer first asks which nodes lack it. */
  private static final int LARGE_BYTES = 17 << 10;

  private final Chance chance;
  private final Tally tally;
  private final List<Bytes> stored = new ArrayList<>();

  BlockLedger(Chance chance, Tally tally) {
    this.chance = chance;
    this.tally = tally;
  }

  CompletableFuture<Void> put(Client client) {
    Bytes value = Bytes.wrap(chance.bytes(chance.percent(3) ? LARGE_BYTES : chance.between(1, 40)));
    return client
        .coares()
        .blocks()
        .newHold()
        .put(BlockId.of(value), value)
        .thenRun(() -> stored.add(value));
  }

  CompletableFuture<Void> getAny(Client client) {
    return stored.isEmpty() ? completedFuture(null) : get(client, chance.oneOf(stored));
  }

  CompletableFuture<Void> getAll(Client client) {
    return Futures.all(stored.stream().map(value -> get(client, value)).toList());
  }

  private CompletableFuture<Void> get(Client client, Bytes value) {
    WriteOnceBlocks blocks = client.coares().blocks();
    BlockId id = BlockId.of(value);
    boolean whole = chance.percent(50);
    int offset = whole ? 0 : chance.between(0, value.length() - 1);
    int length = whole ? value.length() : chance.between(1, value.length() - offset);
    return (whole ? blocks.get(id) : blocks.get(id, value.length(), offset, length))
        .thenAccept(
            read -> {
              tally.add("blocks read");
              if (!read.equals(value.slice(offset, length))) {
                throw new Violation("integrity", client.name() + " read wrong bytes from " + id);
              }
            });
  }
}
