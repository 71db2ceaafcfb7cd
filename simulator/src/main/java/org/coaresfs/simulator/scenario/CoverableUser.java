package org.coaresfs.simulator.scenario;

import java.util.concurrent.CompletableFuture;
import org.coaresfs.coares.dap.TaggedValue;
import org.coaresfs.coares.register.CoverableRegister;
import org.coaresfs.protocol.Tag;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.simulator.history.History;
import org.coaresfs.simulator.history.State;
import org.coaresfs.simulator.history.Version;

/** One client's use of a register of Algorithm 1, recorded in the register's history. */
final class CoverableUser {
  private final String client;
  private final CoverableRegister register;
  private final History history;
  private final Tally tally;
  private Tag known = Tag.ZERO;

  CoverableUser(String client, CoverableRegister register, History history, Tally tally) {
    this.client = client;
    this.register = register;
    this.history = history;
    this.tally = tally;
  }

  CompletableFuture<Void> read() {
    History.Operation read = history.read(client);
    return register.cvrRead().thenAccept(pair -> read.saw(learn(pair)));
  }

  CompletableFuture<Void> write(String value) {
    History.Operation write = history.write(client, version(known), value);
    return register
        .cvrWrite(known, Bytes.utf8(value))
        .thenAccept(
            outcome -> {
              tally.add(outcome.changed() ? "coverable chg" : "coverable unchg");
              State state = learn(outcome.pair());
              if (outcome.changed()) {
                write.changedTo(state.version());
              } else {
                write.saw(state);
              }
            });
  }

  private State learn(TaggedValue pair) {
    known = pair.tag();
    return new State(version(pair.tag()), pair.value().toUtf8());
  }

  private static Version version(Tag tag) {
    return new Version(tag.counter(), tag.writer());
  }
}
