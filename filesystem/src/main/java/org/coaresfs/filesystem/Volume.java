package org.coaresfs.filesystem;

import java.io.Closeable;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.coaresfs.coares.Coares;
import org.coaresfs.coares.erasure.ErasureCode;
import org.coaresfs.filesystem.inspect.ClientVitals;
import org.coaresfs.filesystem.inspect.Inspector;
import org.coaresfs.filesystem.inspect.Pulse;
import org.coaresfs.filesystem.past.Past;
import org.coaresfs.filesystem.past.VolumePast;
import org.coaresfs.filesystem.session.Ancestry;
import org.coaresfs.filesystem.session.FirstReleaseWatch;
import org.coaresfs.filesystem.session.LockingPrograms;
import org.coaresfs.filesystem.session.Locks;
import org.coaresfs.filesystem.session.OpenDescriptors;
import org.coaresfs.filesystem.session.SessionKeeper;
import org.coaresfs.fragmentation.content.ContentStore;
import org.coaresfs.fragmentation.content.store.CoaresContentStore;
import org.coaresfs.fragmentation.fs.ClientSettings;
import org.coaresfs.namespace.client.ConsensusClient;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.past.Policy;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.KnownView;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.netty.NettyTransport;
import org.coaresfs.protocol.netty.Network;
import org.coaresfs.protocol.time.EagerWaiter;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.time.Scheduler;
import org.coaresfs.protocol.time.SystemScheduler;
import org.coaresfs.protocol.time.Waiter;
import org.coaresfs.protocol.transport.Discovery;
import org.coaresfs.protocol.transport.Transport;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A client of one volume: its connections, its session and its caches. Thread-safe. */
public final class Volume implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(Volume.class);

  /** A session that cannot be ended runs out by itself. */
  private static final Duration GOODBYE_WAIT = Duration.ofSeconds(2);

  /** The threads and sockets. */
  private record Machinery(
      Network network,
      NettyTransport transport,
      SystemScheduler scheduler,
      ExecutorService executor)
      implements AutoCloseable {
    static Machinery start(ClientSettings settings) {
      Network network = new Network(Network.DEFAULT_MAX_FRAME_BYTES, settings.tls());
      ExecutorService executor =
          Executors.newCachedThreadPool(
              task -> {
                Thread thread = new Thread(task, "client");
                thread.setDaemon(true);
                return thread;
              });
      return new Machinery(network, new NettyTransport(network), new SystemScheduler(), executor);
    }

    @Override
    public void close() {
      executor.shutdownNow();
      transport.close();
      network.close();
      scheduler.close();
    }
  }

  private final Machinery machinery;
  private final Client client;
  private final KnownView known;
  private final VolumeFileSystem fileSystem;
  private final Inspector inspector;
  private final Pulse pulse;
  private final Past past;
  private final AtomicBoolean closed = new AtomicBoolean();

  private Volume(
      Machinery machinery, Client client, Coares coares, Pulse pulse, Past past, Policy policy) {
    this.past = past;
    this.machinery = machinery;
    this.client = client;
    this.known = coares.knownView();
    this.inspector = new Inspector(coares, client.waiter());
    this.pulse = pulse;
    this.fileSystem =
        new VolumeFileSystem(
            client, new SpaceGauge(pulse.transport(), client.scheduler(), known, policy));
  }

  /** Finds the volume from some of its nodes, present or retired, and begins a session. */
  public static Volume connect(List<Address> seeds, ClientSettings settings) throws IOException {
    Machinery machinery = Machinery.start(settings);
    try {
      return connect(machinery, seeds, settings);
    } catch (IOException | RuntimeException e) {
      machinery.close();
      throw e;
    }
  }

  public FileSystem fileSystem() {
    return fileSystem;
  }

  /** The newest view that this client knows. */
  public View view() {
    return known.get();
  }

  public ContentStore contents() {
    return client.contents();
  }

  public Past past() {
    return past;
  }

  public Inspector inspector() {
    return inspector;
  }

  /** Asks every member, and returns within two seconds whoever is down. */
  public ClientVitals vitals() throws IOException {
    return client.await(pulse.take());
  }

  /** A name that the file was lately found by. It calls no node. */
  public Optional<Bytes> recentName(long inode) {
    return fileSystem.recentName(inode);
  }

  /** The directory in which the inode last got a name. */
  public long parentOf(long inode) throws IOException {
    return client.answer(client.namespace().attributes(new InodeId(inode))).parent().value();
  }

  /** Closes with no further call to a node. The session is left to run out. */
  public void abandon() {
    if (!closed.getAndSet(true)) {
      machinery.close();
    }
  }

  /** Commits every file, and ends the session with its locks. */
  @Override
  public void close() throws IOException {
    if (closed.getAndSet(true)) {
      return;
    }
    try (machinery) {
      // If this fails the session is left to run out, so that the next lock holder fences the file.
      client.contents().close();
      CompletableFuture<Void> ended =
          client
              .keeper()
              .close()
              .exceptionally(
                  failure -> {
                    LOG.info(
                        "The session is left to run out: {}", Futures.cause(failure).getMessage());
                    return null;
                  });
      client.await(CompletableFuture.anyOf(ended, machinery.scheduler().delay(GOODBYE_WAIT)));
    }
  }

  private static Volume connect(Machinery machinery, List<Address> seeds, ClientSettings settings)
      throws IOException {
    Waiter waiter = new EagerWaiter(Waiter.BLOCKING, System::nanoTime);
    Scheduler scheduler = machinery.scheduler();
    Clock clock = Clock.systemUTC();
    Transport transport = settings.transport().apply(machinery.transport());
    KnownView known = new KnownView(waiter.await(Discovery.find(transport, scheduler, seeds)));
    Scheme scheme = known.get().newest().scheme();
    if (!scheme.isReplicated()) {
      // Its native library would otherwise be loaded on a network thread.
      machinery.executor().execute(() -> ErasureCode.of(scheme.k(), scheme.n() - scheme.k()));
    }
    Coares coares = new Coares(transport, scheduler, known, settings.patience(), seeds);
    ConsensusClient consensus =
        new ConsensusClient(transport, scheduler, known, settings.patience(), clock);
    SessionKeeper keeper =
        waiter.await(SessionKeeper.open(consensus.sessions(), coares, scheduler));
    CoaresContentStore contents =
        new CoaresContentStore(
            coares, waiter, scheduler, machinery.executor(), clock, settings.content());
    contents.mind(new FirstReleaseWatch(consensus.sessions(), scheduler, waiter));
    Function<Integer, Ancestry> ancestries = Ancestry.fromProc();
    HistoryLink history =
        new HistoryLink(consensus, HostName.read(), ancestries, scheduler, waiter);
    contents.keepVersionsIn(history);
    waiter.await(history.refresh());
    Client client =
        new Client(
            consensus.namespace(),
            keeper,
            new Locks(keeper, consensus.sessions(), scheduler),
            new LockingPrograms(keeper, waiter, ancestries, OpenDescriptors.fromProc()),
            contents,
            history,
            waiter,
            scheduler,
            machinery.executor());
    return new Volume(
        machinery,
        client,
        coares,
        new Pulse(transport, scheduler, known, keeper, contents),
        new VolumePast(consensus, contents, waiter),
        consensus.policy());
  }
}
