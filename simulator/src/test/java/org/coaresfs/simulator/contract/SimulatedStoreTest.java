package org.coaresfs.simulator.contract;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.coares.replica.BlockStore;
import org.coaresfs.coares.replica.RegisterStore;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.simulator.disk.SimulatedBlockStore;
import org.coaresfs.simulator.disk.SimulatedRegisterStore;
import org.coaresfs.simulator.time.EventLoop;
import org.junit.jupiter.api.Test;

class SimulatedStoreTest extends StoreContract {
  private final EventLoop loop = new EventLoop(1);
  private final SimulatedRegisterStore registers = new SimulatedRegisterStore(loop);
  private final SimulatedBlockStore blocks = new SimulatedBlockStore(loop);

  @Override
  RegisterStore registers() {
    return registers;
  }

  @Override
  BlockStore blocks() {
    return blocks;
  }

  @Override
  void await(CompletableFuture<Void> sync) {
    assertThat(loop.runUntil(sync::isDone, Duration.ofSeconds(1))).isTrue();
  }

  @Override
  void restart() {
    registers.crash();
    blocks.crash();
  }

  @Test
  void anUnsyncedWriteIsSometimesLostAndSometimesKept() {
    Set<Boolean> survived = new HashSet<>();
    for (int i = 0; i < 50; i++) {
      Bytes key = Bytes.utf8("key" + i);
      registers.write(List.of(RegisterStore.Change.put(key, key)));
      restart();
      survived.add(registers.get(key).isPresent());
    }
    assertThat(survived).containsExactlyInAnyOrder(true, false);
  }
}
