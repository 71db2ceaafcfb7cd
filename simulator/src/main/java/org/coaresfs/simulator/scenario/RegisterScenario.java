package org.coaresfs.simulator.scenario;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.coares.Coares;
import org.coaresfs.coares.quorum.UnavailableException;
import org.coaresfs.coares.register.CoverableRegister;
import org.coaresfs.coares.register.StrictRegister;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.simulator.cluster.Client;
import org.coaresfs.simulator.cluster.Cluster;
import org.coaresfs.simulator.history.History;
import org.coaresfs.simulator.history.Violation;
import org.coaresfs.simulator.time.Chance;
import org.coaresfs.simulator.time.EventLoop;
import org.jspecify.annotations.Nullable;

/**
 * Clients that read and write strict registers, coverable registers and blocks while the nemesis
 * works. Afterwards everything must be readable, and every history must pass the checker.
 */
public final class RegisterScenario {
  private static final RegisterKey COVERABLE = RegisterKey.of(100);
  private static final int OPERATIONS_PER_CLIENT = 16;

  private final Cluster cluster;
  private final EventLoop loop;
  private final Chance chance;
  private final Tally tally;
  private final List<History> strict = new ArrayList<>();
  private final History coverable = new History("the coverable register");
  private final BlockLedger blocks;
  private final List<User> users = new ArrayList<>();
  private final Duration longestPause;
  private final int strictShare;
  private int lives;
  private int values;

  public RegisterScenario(Cluster cluster, Tally tally) {
    this.cluster = cluster;
    this.loop = cluster.loop();
    this.chance = loop.chance();
    this.tally = tally;
    this.blocks = new BlockLedger(chance, tally);
    this.longestPause = Duration.ofMillis(chance.oneOf(List.of(5, 50, 200)));
    this.strictShare = chance.oneOf(List.of(20, 50, 90));
    for (int key = chance.between(1, 2); key > 0; key--) {
      strict.add(new History("strict register " + strict.size()));
    }
  }

  /** Throws a {@link Violation}, or the failure of an operation that had to succeed. */
  public void run() {
    Nemesis nemesis = new Nemesis(cluster, tally, List.of(this::crashClient, this::advanceEpoch));
    nemesis.start(chance.between(2, 12), longestPause.multipliedBy(2).plusMillis(50));
    for (int count = chance.between(2, 4); count > 0; count--) {
      startUser(OPERATIONS_PER_CLIENT);
    }
    loop.runUntil(users::isEmpty, Duration.ofSeconds(8));
    nemesis.stop();
    if (!loop.runUntil(users::isEmpty, Duration.ofMinutes(2))) {
      throw new Violation("liveness", "clients are stuck although nothing is broken any more");
    }
    cluster.await(new User(cluster.client("reader"), 0).readEverything());
    strict.forEach(History::checkStrict);
    coverable.checkCoverable();
  }

  private void startUser(int operations) {
    Duration patience = Duration.ofMillis(chance.oneOf(List.of(150, 1000, 10_000)));
    User user = new User(cluster.client("client" + lives, patience), operations);
    lives++;
    users.add(user);
    user.next();
  }

  private void crashClient() {
    if (!users.isEmpty()) {
      tally.add("client crashes");
      User victim = chance.oneOf(users);
      victim.client.crash();
      users.remove(victim);
      startUser(victim.remaining);
    }
  }

  private void advanceEpoch() {
    if (!users.isEmpty()) {
      chance.oneOf(users).client.advanceEpoch().thenRun(() -> tally.add("epochs"));
    }
  }

  /** One life of a client, which does one operation at a time. */
  private final class User {
    private final Client client;
    private final List<StrictUser> strictUsers = new ArrayList<>();
    private final CoverableUser coverableUser;
    private int remaining;

    User(Client client, int operations) {
      this.client = client;
      this.remaining = operations;
      Coares coares = client.coares();
      for (History history : strict) {
        RegisterKey key = RegisterKey.of(strictUsers.size());
        boolean creator = lives == strictUsers.size();
        StrictRegister register = creator ? coares.strictAsCreator(key) : coares.strict(key);
        strictUsers.add(new StrictUser(client.name(), register, history, tally));
      }
      CoverableRegister.Form form =
          new CoverableRegister.Form(chance.percent(30), chance.percent(70));
      this.coverableUser =
          new CoverableUser(client.name(), coares.coverable(COVERABLE, form), coverable, tally);
    }

    void next() {
      if (remaining-- <= 0) {
        users.remove(this);
        return;
      }
      client
          .process()
          .after(
              chance.upTo(longestPause),
              () -> operate().whenComplete((done, failure) -> ended(failure)));
    }

    private CompletableFuture<Void> operate() {
      String value = client.name() + "/" + values++;
      if (chance.percent(strictShare)) {
        StrictUser user = chance.oneOf(strictUsers);
        return chance.percent(65)
            ? user.write(value)
            : chance.percent(85) ? user.read() : user.rewrite();
      } else if (chance.percent(75)) {
        return chance.percent(60) ? coverableUser.write(value) : coverableUser.read();
      }
      return chance.percent(50) ? blocks.put(client) : blocks.getAny(client);
    }

    private void ended(@Nullable Throwable failure) {
      if (failure != null && Futures.cause(failure) instanceof UnavailableException) {
        tally.add("operations that ran out of patience");
      } else if (failure != null) {
        loop.fail(Futures.cause(failure));
      }
      next();
    }

    CompletableFuture<Void> readEverything() {
      List<CompletableFuture<Void>> reads = new ArrayList<>();
      strictUsers.forEach(user -> reads.add(user.read()));
      reads.add(coverableUser.read());
      reads.add(blocks.getAll(client));
      return Futures.all(reads);
    }
  }
}
