package org.coaresfs.node.settings;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.coaresfs.namespace.client.ConsensusClient;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.past.Settings;
import org.coaresfs.node.admin.AdminException;
import org.coaresfs.node.peer.Peers;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.time.Scheduler;
import org.coaresfs.protocol.time.Waiter;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Raises the volume's level once every node understands it. Calls block. Thread-safe. */
public record Levels(Peers peers, Scheduler scheduler, ConsensusClient client) {
  private static final Logger LOG = LoggerFactory.getLogger(Levels.class);
  private static final Duration ANSWER_PATIENCE = Duration.ofSeconds(5);
  private static final Duration VOTER_PATIENCE = Duration.ofSeconds(10);
  private static final Duration POLL = Duration.ofMillis(20);
  private static final int AWAY = -1;

  /**
   * Sees that the volume has settings, snapshots and history.
   *
   * @throws AdminException if it cannot have them yet, with the nodes that are too old or away
   */
  public void require() throws IOException {
    Optional<String> obstacle = raise();
    if (obstacle.isPresent()) {
      throw AdminException.failed(obstacle.get());
    }
  }

  /** Raises the level if that is due, or gives what stands in the way, with the cure. */
  public Optional<String> raise() throws IOException {
    if (isRaised()) {
      return Optional.empty();
    }
    View view = Waiter.BLOCKING.await(client.read());
    Optional<String> obstacle = obstacle(view);
    if (obstacle.isEmpty()) {
      obstacle = awaitVoters(view) ? decide(view) : Optional.of(moving());
    }
    return obstacle.map(why -> "snapshots and history have not begun on this volume: " + why);
  }

  /** The same, but it waits for no leader unless every member of the view is there and is new. */
  public void raiseIfReady(View view) throws IOException {
    if (obstacle(view).isEmpty()) {
      raise().ifPresent(why -> LOG.info("{}", why));
    }
  }

  public boolean isRaised() throws IOException {
    return Waiter.BLOCKING.await(client.policy().overview()).settings().level()
        >= Settings.NEWEST_LEVEL;
  }

  /**
   * Refuses nodes that could not take part in the volume. The level is raised first if it is due,
   * or that might happen between this check and the reconfiguration.
   */
  public void admit(List<Member> nodes) throws IOException {
    List<Integer> levels = ask(nodes);
    List<Member> old = having(nodes, levels, Levels::isOld);
    List<Member> away = having(nodes, levels, level -> level == AWAY);
    if ((old.isEmpty() && away.isEmpty()) || raise().isPresent()) {
      return;
    }
    throw AdminException.failed(
        old.isEmpty()
            ? are(away) + " not answering; check that every node runs, and try again"
            : are(old)
                + " too old for this volume, which has snapshots and history; install this release there, and try again");
  }

  private Optional<String> obstacle(View view) throws IOException {
    if (view.pending().isPresent()) {
      return Optional.of(moving());
    }
    List<Integer> levels = ask(view.members());
    List<Member> old = having(view.members(), levels, Levels::isOld);
    List<Member> away = having(view.members(), levels, level -> level == AWAY);
    List<String> causes = new ArrayList<>();
    if (!old.isEmpty()) {
      causes.add(are(old) + " too old");
    }
    if (!away.isEmpty()) {
      causes.add(are(away) + " away");
    }
    return causes.isEmpty()
        ? Optional.empty()
        : Optional.of(
            String.join(", and ", causes)
                + (old.isEmpty() ? "; start every node" : "; upgrade and start every node")
                + ", or remove it with 'reconfigure'");
  }

  /** Once the voters match the configuration, its members have spoken for all of them. */
  private boolean awaitVoters(View view) throws IOException {
    long start = scheduler.nanoTime();
    while (Waiter.BLOCKING.await(client.votersConfiguration()) < view.current().index()) {
      if (scheduler.nanoTime() - start > VOTER_PATIENCE.toNanos()) {
        return false;
      }
      Waiter.BLOCKING.await(scheduler.delay(POLL));
    }
    return true;
  }

  private Optional<String> decide(View checked) throws IOException {
    try {
      Waiter.BLOCKING.await(client.policy().raiseLevel(Settings.NEWEST_LEVEL, checked));
      LOG.debug("The volume is at level {}", Settings.NEWEST_LEVEL);
      return Optional.empty();
    } catch (ErrnoException e) {
      if (e.errno() != Errno.EBUSY) {
        throw e;
      }
      return Optional.of(moving());
    }
  }

  private List<Integer> ask(List<Member> nodes) throws IOException {
    return Waiter.BLOCKING.await(Futures.collect(nodes.stream().map(this::ask).toList()));
  }

  private CompletableFuture<Integer> ask(Member node) {
    return peers
        .level(node)
        .orTimeout(ANSWER_PATIENCE.toMillis(), TimeUnit.MILLISECONDS)
        .exceptionally(failure -> AWAY);
  }

  private static boolean isOld(int level) {
    return level != AWAY && level < Settings.NEWEST_LEVEL;
  }

  private static List<Member> having(
      List<Member> nodes, List<Integer> levels, Predicate<Integer> wanted) {
    return IntStream.range(0, nodes.size())
        .filter(index -> wanted.test(levels.get(index)))
        .mapToObj(nodes::get)
        .toList();
  }

  private static String are(List<Member> nodes) {
    String names = nodes.stream().map(Member::toString).collect(Collectors.joining(", "));
    return nodes.size() == 1 ? "node " + names + " is" : "nodes " + names + " are";
  }

  private static String moving() {
    return "a reconfiguration is under way; try again when 'status' shows that it is done";
  }
}
