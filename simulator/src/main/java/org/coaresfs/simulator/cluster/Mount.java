package org.coaresfs.simulator.cluster;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.filesystem.session.SessionKeeper;
import org.coaresfs.fragmentation.content.ContentSettings;
import org.coaresfs.fragmentation.content.store.CoaresContentStore;
import org.coaresfs.namespace.client.ConsensusClient;
import org.coaresfs.protocol.time.Scheduler;
import org.coaresfs.simulator.time.SimulatedProcess;

/** The product's file code and session on a client. The running thread owns it. */
public final class Mount {
  /** A process's timers, on the clock of sessions. */
  private record Hasty(Scheduler process) implements Scheduler {
    @Override
    public long nanoTime() {
      return process.nanoTime() * OrderedLog.HASTE;
    }

    @Override
    public Alarm schedule(Duration delay, Runnable task) {
      return process.schedule(Duration.ofNanos(delay.toNanos() / OrderedLog.HASTE), task);
    }

    @Override
    public long randomLong() {
      return process.randomLong();
    }
  }

  /** Longer than any fault lasts. */
  private static final Duration SESSION_PATIENCE = Duration.ofMinutes(10);

  private final Client client;
  private final CoaresContentStore contents;
  private final CompletableFuture<SessionKeeper> session;
  private long silentUntilNanos;

  public Mount(Client client, ContentSettings settings) {
    this.client = client;
    SimulatedProcess process = client.process();
    this.contents =
        new CoaresContentStore(
            client.coares(), process, process, process, process.clock(), settings);
    Scheduler hasty = new Hasty(process);
    ConsensusClient renewer =
        new ConsensusClient(
            OrderedLog.through(client.transport(), () -> process.nanoTime() >= silentUntilNanos),
            hasty,
            client.coares().knownView(),
            SESSION_PATIENCE,
            process.clock());
    this.session = SessionKeeper.open(renewer.sessions(), client.coares(), hasty);
  }

  public Client client() {
    return client;
  }

  public CoaresContentStore contents() {
    return contents;
  }

  /** Completes when the mount has its session. It must store nothing before. */
  public CompletableFuture<SessionKeeper> session() {
    return session;
  }

  /** Keeps renewals from the log for a time, while the mount's other work goes on. */
  public void stopRenewing(Duration time) {
    silentUntilNanos = client.process().nanoTime() + time.toNanos();
  }
}
