package org.coaresfs.simulator.scenario;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import org.coaresfs.namespace.names.Change;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Place;
import org.coaresfs.namespace.wire.Command;
import org.coaresfs.namespace.wire.LogEntry;
import org.coaresfs.namespace.wire.Query;
import org.coaresfs.namespace.wire.Result;
import org.coaresfs.namespace.wire.Submission;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.simulator.cluster.Cluster;
import org.coaresfs.simulator.cluster.OrderedLog;
import org.coaresfs.simulator.history.Violation;

/**
 * Follows the log to know which files there are at each moment, and holds the state machine to its
 * promises: a command takes effect once, and no file that is named or open is reclaimed. The
 * running thread owns it.
 */
final class NameLedger {
  private record Serial(long client, long serial) {}

  private record Use(String mount, long inode) {}

  /** The answer to a late copy of a command whose client has gone on. */
  private static final Bytes FORGOTTEN = Result.refusal(Errno.EIO);

  private final OrderedLog log;
  private final SessionLedger sessions;
  private final Tally tally;
  private final Map<Serial, Bytes> results = new HashMap<>();
  private final List<InodeId> created = new ArrayList<>();
  private final Map<Long, Place> linked = new LinkedHashMap<>();
  private final Set<Long> reclaimed = new HashSet<>();
  private final List<Use> uses = new ArrayList<>();

  /** The uses that began while the file had its name. Any other may find it gone. */
  private final Set<Use> timely = new HashSet<>();

  private BiConsumer<Command, Bytes> onEffect = (command, result) -> {};

  NameLedger(Cluster cluster, SessionLedger sessions, Tally tally) {
    this.log = cluster.consensus();
    this.sessions = sessions;
    this.tally = tally;
    log.observe(this::applied);
  }

  /**
   * Shows each command and its result when it first takes effect, and the ledger is as it left it.
   */
  void observe(BiConsumer<Command, Bytes> effects) {
    onEffect = onEffect.andThen(effects);
  }

  /** In the order in which they were made. */
  List<Long> linked() {
    return List.copyOf(linked.keySet());
  }

  Place placeOf(long inode) {
    return Objects.requireNonNull(linked.get(inode));
  }

  /** Every inode that has been unlinked. */
  List<Long> deleted() {
    return created.stream().map(InodeId::value).filter(n -> !linked.containsKey(n)).toList();
  }

  /** Whether collection has been told, or may be told, that the inode is gone. */
  boolean isReclaimed(long inode) {
    return reclaimed.contains(inode);
  }

  boolean isOpen(String mount, long inode) {
    return uses.contains(new Use(mount, inode));
  }

  void opened(String mount, long inode) {
    uses.add(new Use(mount, inode));
    if (linked.containsKey(inode)) {
      timely.add(new Use(mount, inode));
    }
  }

  void closed(String mount, long inode) {
    uses.remove(new Use(mount, inode));
    if (!isOpen(mount, inode)) {
      timely.remove(new Use(mount, inode));
    }
  }

  private void applied(LogEntry entry, List<Bytes> outcomes) {
    for (int i = 0; i < outcomes.size(); i++) {
      Submission submission = entry.submissions().get(i);
      Bytes result = outcomes.get(i);
      if (result.equals(FORGOTTEN)) {
        continue;
      }
      Bytes first =
          results.putIfAbsent(new Serial(submission.client(), submission.serial()), result);
      if (first == null) {
        tookEffect(submission.command(), result);
        onEffect.accept(submission.command(), result);
      } else if (first.equals(result)) {
        tally.add("commands that reached the log again");
      } else {
        throw new Violation("exactly once", submission + " has had two results");
      }
    }
    sessions.passed(entry.elapsedMillis());
    if (!created.isEmpty()) {
      Bytes gone = log.answer(new Query.Reclaimed(created));
      Result.open(gone, in -> in.list(Query.MAX_INODES, InodeId::read)).join().stream()
          .map(InodeId::value)
          .filter(reclaimed::add)
          .forEach(this::requireUnused);
    }
  }

  private void tookEffect(Command command, Bytes result) {
    if (command instanceof Command.Renew renew) {
      sessions.renewed(renew.renewal(), !result.equals(Result.refusal(Errno.ESTALE)));
    } else if (command instanceof Command.Create create) {
      if (result.equals(Result.refusal(Errno.EEXIST))) {
        throw new Violation("exactly once", create + " finds its own name taken");
      }
      InodeId inode = Result.open(result, Change::read).join().subject().id();
      if (created.contains(inode)) {
        throw new Violation("names", inode + " is given out twice");
      }
      created.add(inode);
      linked.put(inode.value(), create.place());
    } else if (command instanceof Command.Remove remove) {
      boolean wasThere = linked.values().remove(remove.place());
      if (wasThere == result.equals(Result.refusal(Errno.ENOENT))) {
        throw new Violation("names", remove + " has the wrong result");
      }
    }
  }

  private void requireUnused(long inode) {
    tally.add("inodes reclaimed");
    if (linked.containsKey(inode)
        || timely.stream()
            .anyMatch(use -> use.inode() == inode && !sessions.hasExpired(use.mount()))) {
      throw new Violation("reclaiming", "inode " + inode + " is reclaimed while it is in use");
    }
  }
}
