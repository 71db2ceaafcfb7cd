package org.coaresfs.simulator.scenario;

import java.util.concurrent.CompletableFuture;
import org.coaresfs.coares.register.Commit;
import org.coaresfs.coares.register.StrictRegister;
import org.coaresfs.coares.register.Versioned;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.simulator.history.History;
import org.coaresfs.simulator.history.State;
import org.coaresfs.simulator.history.Version;
import org.jspecify.annotations.Nullable;

/** One client's use of a strict register, recorded in the register's history. */
final class StrictUser {
  private final String client;
  private final StrictRegister register;
  private final History history;
  private final Tally tally;
  private Versioned known = Versioned.ABSENT;
  private @Nullable Write unfinished;

  private record Write(Commit commit, History.Operation operation) {}

  StrictUser(String client, StrictRegister register, History history, Tally tally) {
    this.client = client;
    this.register = register;
    this.history = history;
    this.tally = tally;
  }

  CompletableFuture<Void> read() {
    History.Operation read = history.read(client);
    return register.read().thenAccept(found -> saw(read, found));
  }

  CompletableFuture<Void> rewrite() {
    History.Operation read = history.read(client);
    return register.rewrite().thenAccept(found -> saw(read, found));
  }

  /** Writes on the version seen last, or submits again a commit whose outcome is still open. */
  CompletableFuture<Void> write(String value) {
    Write write = unfinished;
    if (write == null) {
      write =
          new Write(
              register.prepare(known.version(), Bytes.utf8(value)),
              history.write(client, state(known).version(), value));
      unfinished = write;
    } else {
      tally.add("strict commits submitted again");
    }
    return submit(write);
  }

  private CompletableFuture<Void> submit(Write write) {
    History.Operation read = history.read(client);
    return register
        .cvrWrite(write.commit())
        .thenAccept(
            outcome -> {
              unfinished = null;
              tally.add(outcome.changed() ? "strict chg" : "strict unchg");
              if (outcome.changed()) {
                Versioned made = new Versioned(write.commit().version(), write.commit().payload());
                write.operation().changedTo(state(made).version());
                saw(read, outcome.current());
              } else {
                saw(write.operation(), outcome.current());
              }
            });
  }

  private void saw(History.Operation operation, Versioned found) {
    known = found;
    operation.saw(state(found));
  }

  private static State state(Versioned held) {
    return new State(
        new Version(held.version().number(), held.version().commit()), held.payload().toUtf8());
  }
}
