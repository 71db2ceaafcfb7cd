package org.coaresfs.node;

import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.coaresfs.coares.Coares;
import org.coaresfs.coares.replica.Replica;
import org.coaresfs.coares.replica.ReplicaListener;
import org.coaresfs.namespace.wire.Call;
import org.coaresfs.node.admin.AdminListener;
import org.coaresfs.node.admin.AdminRequest;
import org.coaresfs.node.admin.StatusReport;
import org.coaresfs.node.collection.AutomaticCollection;
import org.coaresfs.node.collection.CollectionLimits;
import org.coaresfs.node.collection.CollectionService;
import org.coaresfs.node.collection.Collector;
import org.coaresfs.node.collection.DiskScratch;
import org.coaresfs.node.command.GcCommand;
import org.coaresfs.node.command.NamespaceScrub;
import org.coaresfs.node.command.PastStatus;
import org.coaresfs.node.command.ReconfigureCommand;
import org.coaresfs.node.command.RepairCommand;
import org.coaresfs.node.command.ScrubCommand;
import org.coaresfs.node.command.SettingsCommand;
import org.coaresfs.node.command.Survey;
import org.coaresfs.node.history.Expiry;
import org.coaresfs.node.history.Forgetting;
import org.coaresfs.node.history.Relief;
import org.coaresfs.node.peer.Gossip;
import org.coaresfs.node.peer.NodeReport;
import org.coaresfs.node.peer.NodeService;
import org.coaresfs.node.peer.ScrubStep;
import org.coaresfs.node.reconfig.Driver;
import org.coaresfs.node.reconfig.Retirement;
import org.coaresfs.node.reconfig.Takeover;
import org.coaresfs.node.repair.Repair;
import org.coaresfs.node.scrub.BackgroundScrub;
import org.coaresfs.node.scrub.CommandedScrub;
import org.coaresfs.node.scrub.Mender;
import org.coaresfs.node.scrub.Scrubber;
import org.coaresfs.node.settings.LevelRise;
import org.coaresfs.node.settings.Levels;
import org.coaresfs.node.snapshot.CutService;
import org.coaresfs.node.snapshot.ScheduledSnapshots;
import org.coaresfs.node.snapshot.SnapshotCommands;
import org.coaresfs.node.snapshot.Snapshotter;
import org.coaresfs.node.store.BlockTotals;
import org.coaresfs.node.store.Space;
import org.coaresfs.node.store.Stores;
import org.coaresfs.node.work.Chores;
import org.coaresfs.node.work.Pool;
import org.coaresfs.node.work.Throttle;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.KnownView;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.message.Service;
import org.coaresfs.protocol.time.Waiter;
import org.coaresfs.protocol.transport.NodeException;

/**
 * A node's life in a volume: its own client, its Raft server and its upkeep. A retired node keeps
 * all of it, since it may be added again. This object's monitor guards starting and stopping.
 */
final class Membership implements NodeService, AutoCloseable {
  private static final Duration CATCH_UP_INTERVAL = Duration.ofSeconds(3);

  /** Scrubs and repairs hold a thread for long, while they call on the same pool of other nodes. */
  private static final int UPKEEP_THREADS = 16;

  private static final int UPKEEP_QUEUE = 1024;

  private final Host host;
  private final KnownView known;
  private final RaftGroup raft;
  private final Levels levels;
  private final Survey survey;
  private final Driver driver;
  private final Scrubber scrubber;
  private final CommandedScrub commandedScrub;
  private final Repair repair;
  private final Collector collector;
  private final CollectionService collection;
  private final Forgetting forgetting;
  private final Relief relief;
  private final Snapshotter snapshots;
  private final CutService cuts;
  private final Pool upkeep = new Pool("upkeep", UPKEEP_THREADS, UPKEEP_QUEUE);
  private final Chores chores = new Chores();
  private boolean started;
  private boolean closed;

  Membership(Host host, View view) {
    this.host = host;
    Stores stores = host.stores();
    Replica replica = host.replica();
    known = new KnownView(view);
    Coares coares = new Coares(host.transport(), host.scheduler(), known, Coares.DEFAULT_PATIENCE);
    raft = new RaftGroup(host, known);
    levels = new Levels(host.peers(), host.scheduler(), raft.client());
    survey =
        new Survey(
            host.peers(),
            host.scheduler(),
            new Member(host.id(), host.settings().advertised()),
            known);
    driver = new Driver(coares, coares.reconfigurer(raft.views()), raft, host::newThrottle);
    scrubber = new Scrubber(stores, replica, coares.blocks(), known);
    commandedScrub = new CommandedScrub(scrubber, Clock.systemUTC());
    collection = new CollectionService(replica, stores.blocks(), host.scheduler());
    cuts = new CutService(replica, host.scheduler(), task -> new Thread(task, "cut").start());
    snapshots =
        new Snapshotter(
            coares,
            host.transport(),
            host.scheduler(),
            Waiter.BLOCKING,
            raft.client(),
            Clock.systemUTC());
    repair =
        new Repair(
            replica,
            stores.registers(),
            stores.blocks(),
            coares,
            host.transport(),
            host.scheduler(),
            Waiter.BLOCKING,
            collection::justSwept);
    collector =
        new Collector(
            coares,
            host.transport(),
            host.scheduler(),
            Waiter.BLOCKING,
            raft.views(),
            raft.liveness(),
            CollectionLimits.DEFAULT,
            new DiskScratch(host.directory().root(), stores.space()::hasScratchRoom));

    forgetting =
        new Forgetting(
            raft.client().policy(), raft.client().history(), host.scheduler(), Waiter.BLOCKING);
    relief = new Relief(new OwnRoom(host, known, collector), forgetting);
    known.onChange(this::store);
    onView(known::learn);
  }

  /**
   * Network threads bring views, and must not wait for the disk. A store that fails takes the node
   * out by itself, and a view that finds the pool full is taught again by the peers.
   */
  private CompletableFuture<Void> store(View view) {
    return host.stores().isSlow()
        ? upkeep.submit(() -> host.replica().learn(view))
        : host.replica().learn(view);
  }

  private void onView(Consumer<View> listener) {
    host.replica()
        .addListener(
            new ReplicaListener() {
              @Override
              public void onView(View view) {
                listener.accept(view);
              }
            });
  }

  /** Starts the Raft server and the background work. The replica's view must be synced. */
  synchronized void start() throws IOException {
    if (started || closed) {
      return;
    }
    started = true;
    raft.start();
    chores.start("gossip", new Gossip(host.peers(), known, host.id())::takeTurn);
    Runnable takeover =
        chores.start("takeover", new Takeover(host.id(), known, host.peers(), driver));
    Runnable retirement = chores.start("retirement", new Retirement(host.replica(), host.stores()));
    onView(
        view -> {
          takeover.run();
          retirement.run();
        });
    chores.start("level", new LevelRise(levels, raft::isLeader));
    chores.start("mend", new Mender(scrubber, host.newThrottle()));
    chores.start("scrub", new BackgroundScrub(scrubber, Clock.systemUTC()));
    chores.start(
        "snapshots",
        new ScheduledSnapshots(
            snapshots, raft.client().policy(), Waiter.BLOCKING, Clock.systemUTC(), raft::isLeader));
    Throttle pace = host.newThrottle();
    chores.start(
        "repair",
        () -> {
          repair.catchUp(bytes -> Waiter.BLOCKING.await(pace.spent(bytes)));
          return CATCH_UP_INTERVAL;
        });
    chores.start(
        "expiry",
        new Expiry(forgetting.policy(), forgetting.history(), Clock.systemUTC(), raft::isLeader));
    relief.wakeWith(chores.start("relief", relief));
    chores.start(
        "collection",
        () -> {
          new AutomaticCollection(
                  collector,
                  host.scheduler(),
                  Waiter.BLOCKING,
                  () -> isSettledMember() && raft.isLeader(),
                  () -> isShortOfSpace() && !relief.isWorking())
              .run();
          return Duration.ZERO;
        });
  }

  /** Starting Raft takes seconds, which the client that brought the first view should not wait. */
  void startInBackground() {
    new Thread(
            () -> {
              try {
                start();
              } catch (IOException e) {
                host.takeOut().accept(e);
              } catch (RuntimeException e) {
                host.takeOut().accept(new IOException("cannot join the volume: " + e, e));
              }
            },
            "join")
        .start();
  }

  private boolean isSettledMember() {
    View view = known.get();
    return view.pending().isEmpty() && view.contains(host.id());
  }

  private boolean isShortOfSpace() {
    Space space = host.stores().space();
    return isSettledMember() && space.freeBytes() < known.get().blockSizes().maxBytes();
  }

  /** Answers a service call without blocking. */
  CompletableFuture<Bytes> serve(Service service, Bytes payload) {
    return switch (service) {
      case CONSENSUS ->
          relief.hasMoreToFree()
                  && host.stores().space().exhausted()
                  && relief.putsOff(Call.Envelope.decode(payload).call())
              ? CompletableFuture.failedFuture(
                  new NodeException(
                      NodeException.Kind.BUSY, "its disk is full until history has given way"))
              : raft.handle(payload);
      case NODE -> handle(payload);
      case COLLECTION -> upkeep.submit(() -> collection.handle(payload));
      case SNAPSHOT -> upkeep.submit(() -> cuts.handle(payload));
      case REPAIR -> upkeep.submit(() -> CompletableFuture.completedFuture(repair.serve(payload)));
    };
  }

  @Override
  public CompletableFuture<Void> reclaim() {
    return upkeep.submit(
        () -> {
          host.stores().reclaimAll();
          return CompletableFuture.completedFuture(null);
        });
  }

  @Override
  public CompletableFuture<ScrubStep> scrub(Optional<FragmentId> after) {
    return upkeep.submit(() -> CompletableFuture.completedFuture(commandedScrub.step(after)));
  }

  @Override
  public CompletableFuture<Boolean> diskAnswers() {
    return host.stores().diskAnswers();
  }

  @Override
  public CompletableFuture<Long> raftBytes() {
    return upkeep.submit(
        () -> {
          try {
            return CompletableFuture.completedFuture(host.directory().consensusBytes());
          } catch (IOException e) {
            throw new NodeException(NodeException.Kind.BUSY, "its Raft files are changing", e);
          }
        });
  }

  @Override
  public NodeReport report() {
    BlockTotals totals = host.stores().blocks().totals();
    long lacking = repair.lacking();
    List<String> work = new ArrayList<>(driver.work());
    if (lacking > 0) {
      work.add("fetching " + lacking + " copies that it missed");
    } else if (isSettledMember() && !repair.isCaughtUp()) {
      work.add("checking what it has missed");
    }
    if (totals.damaged() > 0) {
      work.add("mending " + totals.damaged() + " damaged copies");
    }
    return new NodeReport(
        host.stores().space().freeBytes(),
        totals,
        lacking,
        raft.isLeader(),
        raft.voters(),
        driver.isDriving(),
        work);
  }

  Relief relief() {
    return relief;
  }

  void raiseLevel() throws IOException {
    levels.raiseIfReady(known.get());
  }

  OptionalInt percentMoved() {
    return driver.percentMoved();
  }

  StatusReport.Volume status() throws IOException {
    return new PastStatus(survey, raft.client().policy()).status();
  }

  /** Runs one of the commands that work on a volume, and gives the lines that report on it. */
  List<String> run(AdminRequest request, AdminListener listener) throws IOException {
    if (request instanceof AdminRequest.Reconfigure reconfigure) {
      return new ReconfigureCommand(host.peers(), driver, survey, levels)
          .run(reconfigure, listener);
    } else if (request instanceof AdminRequest.CreateSnapshot create) {
      return new SnapshotCommands(snapshots, levels).create(create.name(), listener);
    } else if (request instanceof AdminRequest.ListSnapshots list) {
      return new SnapshotCommands(snapshots, levels).list(list.json());
    } else if (request instanceof AdminRequest.DeleteSnapshot delete) {
      return new SnapshotCommands(snapshots, levels).delete(delete.name());
    } else if (request instanceof AdminRequest.Repair) {
      return new RepairCommand(repair, survey).run(listener);
    } else if (request instanceof AdminRequest.Scrub) {
      return new NamespaceScrub(host.transport(), known)
          .before(new ScrubCommand(host.peers(), known, host::newThrottle), listener);
    } else if (request instanceof AdminRequest.Set set) {
      return new SettingsCommand(levels, raft.client().policy()).set(set);
    } else if (request instanceof AdminRequest.Settings settings) {
      return new SettingsCommand(levels, raft.client().policy()).show(settings);
    }
    return new GcCommand(host.peers(), known, collector, forgetting)
        .run((AdminRequest.Gc) request, listener);
  }

  @Override
  public synchronized void close() throws IOException {
    closed = true;
    chores.close();
    try (upkeep) {
      raft.close();
    }
  }
}
