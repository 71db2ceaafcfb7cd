package org.coaresfs.simulator.scenario;

import static java.util.concurrent.CompletableFuture.failedFuture;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Predicate;
import org.coaresfs.coares.reconfig.ReconfigurationConflictException;
import org.coaresfs.coares.reconfig.Reconfigurer;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.transport.NodeException;
import org.coaresfs.simulator.cluster.Client;
import org.coaresfs.simulator.cluster.Cluster;
import org.coaresfs.simulator.cluster.Layout;
import org.coaresfs.simulator.cluster.SimulatedNode;
import org.coaresfs.simulator.network.Weather;
import org.coaresfs.simulator.time.Chance;
import org.coaresfs.simulator.time.EventLoop;

/** Breaks things at random moments until it is told to stop. The running thread owns it. */
final class Nemesis {
  private static final Duration LONGEST_OUTAGE = Duration.ofMillis(1500);
  private static final int MAX_ADMINS = 4;

  private final Cluster cluster;
  private final EventLoop loop;
  private final Chance chance;
  private final Tally tally;
  private final List<Runnable> faults = new ArrayList<>();
  private final List<Client> admins = new ArrayList<>();
  private final Weather weather;
  private boolean active = true;
  private int acknowledgementsToPowerCut;

  /** Each run meets its own selection of the faults, the workload's included. */
  Nemesis(Cluster cluster, Tally tally, List<Runnable> workloadFaults) {
    this.cluster = cluster;
    this.loop = cluster.loop();
    this.chance = loop.chance();
    this.tally = tally;
    this.weather = Weather.random(chance);
    List<Runnable> all = new ArrayList<>(workloadFaults);
    all.addAll(List.of(this::crashNode, this::armPowerCut, this::partition));
    all.addAll(List.of(this::reconfigure, this::reconfigure, this::resumeReconfiguration));
    all.stream().filter(fault -> chance.percent(60)).forEach(faults::add);
  }

  /** Strikes that many times, with pauses of up to the limit. */
  void start(int strikes, Duration longestPause) {
    cluster.network().setWeather(weather);
    Duration sync = Duration.ofMillis(chance.oneOf(List.of(2, 2, 40)));
    cluster.nodes().forEach(node -> node.setUsualSync(sync));
    cluster.network().observe(call -> {}, (call, reply) -> served(reply));
    long at = 0;
    for (int i = 0; i < strikes && !faults.isEmpty(); i++) {
      at += chance.upTo(longestPause);
      loop.after(at, this::strike);
    }
  }

  /** Mends everything, and finishes a reconfiguration that is pending. */
  void stop() {
    active = false;
    admins.forEach(Client::crash);
    cluster.network().heal();
    cluster.nodes().forEach(SimulatedNode::start);
    cluster.network().setWeather(Weather.CALM);
    loop.runFor(weather.longestDelay().multipliedBy(2).plus(LONGEST_OUTAGE));
    Reconfigurer admin = cluster.client("admin").reconfigurer();
    cluster.await(admin.complete(cluster.consensus().decided(), cluster.carefulOperator()));
    tally.add("configurations finalized", cluster.consensus().decided().current().index());
  }

  private void strike() {
    if (active) {
      chance.oneOf(faults).run();
    }
  }

  private void crashNode() {
    crash(chance.oneOf(cluster.nodes()));
  }

  /** An answer ahead of its sync shows only if most nodes crash right after giving it. */
  private void armPowerCut() {
    acknowledgementsToPowerCut = chance.between(1, 12);
  }

  private void served(Reply reply) {
    if (active
        && reply instanceof Reply.Done
        && acknowledgementsToPowerCut > 0
        && --acknowledgementsToPowerCut == 0) {
      loop.after(chance.upTo(Duration.ofMillis(5)), this::cutPower);
    }
  }

  private void cutPower() {
    cluster.nodes().stream().filter(node -> chance.percent(80)).forEach(this::crash);
  }

  private void crash(SimulatedNode node) {
    tally.add("node crashes");
    node.crash();
    loop.after(
        chance.upTo(chance.percent(50) ? LONGEST_OUTAGE : Duration.ofMillis(20)), node::start);
  }

  private void partition() {
    tally.add("partitions");
    long sides = chance.anyLong();
    boolean oneWay = chance.percent(30);
    Predicate<String> left = name -> (sides >>> Math.floorMod(name.hashCode(), 61) & 1) == 0;
    cluster
        .network()
        .sever((from, to) -> left.test(from) != left.test(to) && (!oneWay || left.test(from)));
    loop.after(chance.upTo(LONGEST_OUTAGE), cluster.network()::heal);
  }

  private void reconfigure() {
    for (int rivals = chance.percent(30) ? 2 : 1; rivals > 0; rivals--) {
      Layout next = Layout.random(chance, cluster.nodes().size());
      administer(
          admin ->
              admin.reconfigure(
                  cluster.members(next.members()), next.scheme(), cluster.carefulOperator()));
    }
  }

  private void resumeReconfiguration() {
    if (cluster.consensus().decided().pending().isPresent()) {
      administer(
          admin ->
              admin
                  .readView()
                  .thenCompose(view -> admin.complete(view, cluster.carefulOperator())));
    }
  }

  private void administer(Function<Reconfigurer, CompletableFuture<View>> work) {
    if (admins.size() == MAX_ADMINS) {
      return;
    }
    Client admin = cluster.client("admin" + admins.size(), Duration.ofSeconds(5));
    admins.add(admin);
    // One lost message fails a proposal, and an operator would run the command again.
    work.apply(admin.reconfigurer())
        .exceptionallyCompose(
            failure ->
                Futures.cause(failure) instanceof NodeException
                    ? work.apply(admin.reconfigurer())
                    : failedFuture(failure))
        .whenComplete(
            (view, failure) -> {
              if (failure == null) {
                tally.add("reconfigurations under faults");
              } else if (Futures.cause(failure) instanceof ReconfigurationConflictException) {
                tally.add("reconfigurations that lost to another");
              } else if (!(Futures.cause(failure) instanceof IOException)) {
                loop.fail(Futures.cause(failure));
              }
            });
    if (chance.percent(25)) {
      loop.after(chance.upTo(Duration.ofMillis(300)), admin::crash);
    }
  }
}
