package org.coaresfs.simulator.cluster;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.coaresfs.coares.quorum.UnavailableException;
import org.coaresfs.protocol.Configuration;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.ViewConsensus;
import org.coaresfs.simulator.network.SimulatedNetwork;
import org.coaresfs.simulator.time.EventLoop;
import org.coaresfs.simulator.time.SimulatedProcess;

/**
 * Stands for the Ratis group: each call takes effect at one moment between its start and its
 * answer, and an answer may be lost. The running thread owns it.
 */
public final class SimulatedConsensus {
  private final EventLoop loop;
  private final SimulatedNetwork network;
  private final List<Configuration> sequence = new ArrayList<>();
  private View decided;

  SimulatedConsensus(EventLoop loop, SimulatedNetwork network, View first) {
    this.loop = loop;
    this.network = network;
    this.decided = first;
    sequence.add(first.current());
  }

  public Configuration configuration(long index) {
    return sequence.get(Math.toIntExact(index));
  }

  public View decided() {
    return decided;
  }

  /** Runs a command on the group's state for a process. */
  public <T> CompletableFuture<T> call(SimulatedProcess caller, Supplier<T> command) {
    CompletableFuture<T> answer = new CompletableFuture<>();
    loop.after(
        network.delayNanos(),
        () -> {
          T value = command.get();
          if (network.losesAnswer()) {
            UnavailableException lost = new UnavailableException("the group has no leader");
            caller.after(network.delayNanos(), () -> answer.completeExceptionally(lost));
          } else {
            caller.after(network.delayNanos(), () -> answer.complete(value));
          }
        });
    return answer;
  }

  ViewConsensus seenFrom(SimulatedProcess caller) {
    return new ViewConsensus() {
      @Override
      public CompletableFuture<View> read() {
        return call(caller, () -> decided);
      }

      @Override
      public CompletableFuture<View> propose(View next) {
        return call(caller, () -> decide(next));
      }
    };
  }

  private View decide(View next) {
    if (next.revision() == decided.revision() + 1) {
      decided = next;
      if (next.newest().index() == sequence.size()) {
        sequence.add(next.newest());
      }
    }
    return decided;
  }
}
