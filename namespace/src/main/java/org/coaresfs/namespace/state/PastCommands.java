package org.coaresfs.namespace.state;

import static org.coaresfs.namespace.state.NameChanges.refuseIf;

import java.io.IOException;
import java.time.Duration;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.past.Settings;
import org.coaresfs.namespace.wire.PastCommand;
import org.coaresfs.namespace.wire.Result;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;

/** Carries out a command on settings, snapshots or history. */
record PastCommands(Transaction transaction, Chronicle chronicle) {
  static final Bytes SCHEDULE = Table.META.key(1);
  static final Bytes USAGE = Table.META.key(2);

  Bytes run(PastCommand command) throws IOException {
    if (command instanceof PastCommand.RaiseLevel raise) {
      raise(raise);
    } else if (command instanceof PastCommand.Configure configure) {
      configure(configure);
    } else if (command instanceof PastCommand.Cut cut) {
      return Result.of(new SnapshotTable(transaction).cut(cut.name())::write);
    } else {
      runUnanswered(command);
      return Result.of(out -> {});
    }
    return Result.of(settings(transaction)::write);
  }

  static Settings settings(Transaction transaction) throws IOException {
    PastCounters past = transaction.counters().past;
    return new Settings(
        past.level,
        Duration.ofMillis(past.historyMillis),
        transaction.get(SCHEDULE).map(Bytes::toUtf8).orElse(""));
  }

  private void runUnanswered(PastCommand command) throws IOException {
    SnapshotTable snapshots = new SnapshotTable(transaction);
    if (command instanceof PastCommand.Keep keep) {
      chronicle.keep(keep);
    } else if (command instanceof PastCommand.Introduce introduce) {
      transaction.put(Table.HOSTS.key(chronicle.client()), Bytes.utf8(introduce.host()));
    } else if (command instanceof PastCommand.Age) {
      new Ledger(transaction).age(chronicle.now());
    } else if (command instanceof PastCommand.ForgetBelow forget) {
      new Ledger(transaction).forgetBelow(forget.entry());
    } else if (command instanceof PastCommand.Account account) {
      transaction.put(USAGE, account.usage()::write);
    } else if (command instanceof PastCommand.HoldCut hold) {
      snapshots.hold(hold.revision());
    } else if (command instanceof PastCommand.AbandonCut abandon) {
      snapshots.abandon(abandon.revision());
    } else if (command instanceof PastCommand.AddSnapshot add) {
      snapshots.add(add.snapshot(), add.base());
    } else {
      snapshots.delete(((PastCommand.DeleteSnapshot) command).name());
    }
  }

  private void raise(PastCommand.RaiseLevel raise) throws IOException {
    PastCounters past = transaction.counters().past;
    if (raise.target() > past.level) {
      View view = Commands.view(transaction).orElseThrow(() -> new ErrnoException(Errno.EIO));
      refuseIf(
          view.pending().isPresent() || view.current().index() != raise.configuration(),
          Errno.EBUSY);
      if (past.level < Settings.UNDO) {
        past.horizon = chronicle.now();
      }
      past.level = raise.target();
    }
  }

  private void configure(PastCommand.Configure configure) throws IOException {
    PastCounters past = transaction.counters().past;
    if (!past.keepsHistory()) {
      past.horizon = chronicle.now();
    }
    past.historyMillis = configure.history().map(Duration::toMillis).orElse(past.historyMillis);
    configure.snapshots().ifPresent(schedule -> transaction.put(SCHEDULE, Bytes.utf8(schedule)));
    if (past.historyMillis == 0) {
      new Ledger(transaction).forgetBelow(past.next);
    }
  }
}
