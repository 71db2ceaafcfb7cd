package org.coaresfs.bench.scale;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.coaresfs.coares.Coares;
import org.coaresfs.coares.block.BlockHold;
import org.coaresfs.coares.register.StrictRegister;
import org.coaresfs.coares.register.Version;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.fragmentation.index.FileTimes;
import org.coaresfs.fragmentation.index.GenesisBlock;
import org.coaresfs.fragmentation.tree.SnapshotRoot;
import org.coaresfs.namespace.client.ConsensusClient;
import org.coaresfs.namespace.names.Access;
import org.coaresfs.namespace.names.FileType;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Limits;
import org.coaresfs.namespace.names.Listing;
import org.coaresfs.namespace.names.Namespace;
import org.coaresfs.namespace.names.NewInode;
import org.coaresfs.namespace.names.Place;
import org.coaresfs.namespace.names.XattrMode;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.KnownView;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.netty.NettyTransport;
import org.coaresfs.protocol.netty.Network;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.time.SystemScheduler;
import org.coaresfs.protocol.time.Waiter;
import org.coaresfs.protocol.transport.Discovery;

/**
 * A client that writes a population and checks it, with many calls in flight. Each inode number is
 * written by one call, and read only after all have ended.
 */
final class Tenant implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofMinutes(5);
  private static final int WRITE_LANES = 1400;
  private static final int CHECK_LANES = 8;
  private static final Access ACCESS = new Access(0755, 0, 0);

  private final Network network = new Network();
  private final NettyTransport transport = new NettyTransport(network);
  private final SystemScheduler scheduler = new SystemScheduler();
  private final Coares coares;
  private final ConsensusClient consensus;
  private final Namespace namespace;
  private final Population population;
  private final long[] inodes;

  Tenant(Address seed, Population population) throws IOException {
    KnownView known =
        new KnownView(Waiter.BLOCKING.await(Discovery.find(transport, scheduler, List.of(seed))));
    this.coares = new Coares(transport, scheduler, known, PATIENCE);
    this.consensus = new ConsensusClient(transport, scheduler, known, PATIENCE, Clock.systemUTC());
    this.namespace = consensus.namespace();
    this.population = population;
    this.inodes = new long[population.names()];
  }

  /** Creates every name, and counts them as it goes. */
  CompletableFuture<Void> fill(AtomicLong done) {
    return each(
            population.directories(),
            WRITE_LANES,
            directory -> add(directory * Population.DIRECTORY_NAMES, done))
        .thenCompose(
            made ->
                each(
                    population.names(),
                    WRITE_LANES,
                    number ->
                        population.isDirectory(number)
                            ? completedFuture(null)
                            : add(number, done)));
  }

  private CompletableFuture<?> add(int number, AtomicLong done) {
    return create(
            place(number), population.isDirectory(number) ? FileType.DIRECTORY : FileType.REGULAR)
        .thenCompose(
            inode -> {
              inodes[number] = inode;
              done.incrementAndGet();
              return population.hasContent(number) ? write(inode, number) : completedFuture(null);
            });
  }

  /** Writes the files that are not to stay, and deletes them. */
  CompletableFuture<Void> litter(AtomicLong done) {
    int[] twins =
        IntStream.range(0, population.names()).filter(population::hasDeletedTwin).toArray();
    return each(
        twins.length,
        WRITE_LANES,
        index -> {
          int number = twins[index];
          Place place = new Place(place(number).directory(), Population.name(-number));
          return create(place, FileType.REGULAR)
              .thenCompose(inode -> write(inode, -number))
              .thenCompose(written -> namespace.unlink(place))
              .thenRun(done::incrementAndGet);
        });
  }

  /** Commits a change that leaves no name behind. */
  CompletableFuture<?> change() {
    return namespace.setXattr(
        InodeId.ROOT, Bytes.utf8("user.changed"), Bytes.EMPTY, XattrMode.EITHER);
  }

  /** Makes a small file, and gives a call that commits to it. Make one call at a time. */
  CompletableFuture<Supplier<CompletableFuture<?>>> committer() {
    return create(new Place(InodeId.ROOT, Bytes.utf8("busy")), FileType.REGULAR)
        .thenApply(
            inode -> {
              StrictRegister register = coares.strictAsCreator(RegisterKey.of(inode));
              AtomicReference<Version> last = new AtomicReference<>(Version.NONE);
              return () -> {
                Version base = Objects.requireNonNull(last.get());
                Bytes next =
                    new GenesisBlock(base.number() + 1, 0, FileTimes.NONE, List.of()).encode();
                return register
                    .cvrWrite(register.prepare(base, next))
                    .thenAccept(outcome -> last.set(outcome.current().version()));
              };
            });
  }

  /** Deletes files all over the volume, and writes each anew. */
  CompletableFuture<Void> replaceSome(int count) {
    List<Integer> numbers =
        IntStream.range(0, count)
            .mapToObj(index -> (int) ((long) index * population.names() / count) + 1)
            .filter(number -> number < population.names() && !population.isDirectory(number))
            .distinct()
            .toList();
    return Futures.forEach(
        numbers,
        CHECK_LANES,
        number ->
            namespace
                .unlink(place(number))
                .thenCompose(gone -> create(place(number), FileType.REGULAR))
                .thenCompose(inode -> write(inode, -number)));
  }

  CompletableFuture<Long> bytesStoredFor(String snapshot) {
    return consensus
        .catalog()
        .find(snapshot)
        .thenApply(found -> SnapshotRoot.decode(found.root()).writtenBytes());
  }

  /** Lists every directory and reads every file that has content. */
  CompletableFuture<Void> verify(AtomicLong done) {
    IntStream directories =
        IntStream.range(0, population.directories()).map(each -> each * Population.DIRECTORY_NAMES);
    return verifyListing(InodeId.ROOT, directories.boxed().toList(), done)
        .thenCompose(
            listed ->
                each(population.directories(), CHECK_LANES, directory -> verify(directory, done)));
  }

  private CompletableFuture<?> verify(int directory, AtomicLong done) {
    int first = directory * Population.DIRECTORY_NAMES;
    List<Integer> files = IntStream.range(first + 1, population.end(directory)).boxed().toList();
    return verifyListing(new InodeId(inodes[first]), files, done)
        .thenCompose(
            listed ->
                Futures.forEach(
                    files.stream().filter(population::hasContent).toList(),
                    32,
                    this::verifyContent));
  }

  private CompletableFuture<Void> verifyListing(
      InodeId directory, List<Integer> numbers, AtomicLong done) {
    Map<Bytes, Long> expected = new HashMap<>();
    numbers.forEach(number -> expected.put(Population.name(number), inodes[number]));
    AtomicLong cookie = new AtomicLong();
    return Futures.repeat(
            () ->
                namespace
                    .list(directory, cookie.get(), Limits.PAGE_ENTRIES)
                    .thenApply(
                        page -> {
                          for (Listing.Entry entry : page.entries()) {
                            require(
                                expected.remove(entry.name(), entry.attributes().id().value()),
                                "has a wrong entry",
                                directory.value());
                            cookie.set(entry.cookie());
                          }
                          done.addAndGet(page.entries().size());
                          return page.more();
                        }))
        .thenRun(() -> require(expected.isEmpty(), "has lost names", directory.value()));
  }

  private CompletableFuture<?> verifyContent(int number) {
    Bytes content = Population.content(number);
    BlockId id = BlockId.of(content);
    return coares
        .strict(RegisterKey.of(inodes[number]))
        .read()
        .thenAccept(
            stored ->
                require(
                    stored.payload().equals(genesis(id)),
                    "has a wrong genesis block",
                    inodes[number]))
        .thenCompose(named -> coares.blocks().get(id))
        .thenAccept(read -> require(read.equals(content), "has wrong bytes", inodes[number]));
  }

  private Place place(int number) {
    int directory = number - number % Population.DIRECTORY_NAMES;
    return new Place(
        number == directory ? InodeId.ROOT : new InodeId(inodes[directory]),
        Population.name(number));
  }

  private CompletableFuture<Long> create(Place place, FileType type) {
    return namespace
        .create(place, NewInode.of(type, ACCESS), true)
        .thenApply(change -> change.subject().id().value());
  }

  private CompletableFuture<Void> write(long inode, int number) {
    Bytes content = Population.content(number);
    BlockId id = BlockId.of(content);
    BlockHold hold = coares.blocks().newHold();
    StrictRegister register = coares.strictAsCreator(RegisterKey.of(inode));
    return hold.put(id, content)
        .thenCompose(
            put -> register.cvrWrite(register.prepare(Version.NONE, genesis(id), List.of(hold))))
        .whenComplete((outcome, failure) -> hold.close())
        .thenAccept(outcome -> require(outcome.changed(), "was not new", inode));
  }

  private static Bytes genesis(BlockId id) {
    return new GenesisBlock(
            1, 0, FileTimes.NONE, List.of(Extent.Stored.whole(id, Population.BLOCK_BYTES)))
        .encode();
  }

  /** Like {@link Futures#forEach}, but without a list of millions. */
  private static CompletableFuture<Void> each(
      int count, int lanes, IntFunction<CompletableFuture<?>> work) {
    AtomicInteger next = new AtomicInteger();
    Supplier<CompletableFuture<Boolean>> step =
        () -> {
          int number = next.getAndIncrement();
          return number < count
              ? work.apply(number).thenApply(done -> true)
              : completedFuture(false);
        };
    return Futures.all(
        IntStream.range(0, lanes)
            .mapToObj(lane -> Futures.repeat(step).whenComplete((done, failure) -> next.set(count)))
            .toList());
  }

  private static void require(boolean holds, String otherwise, long inode) {
    if (!holds) {
      throw new CompletionException(new IOException("inode " + inode + " " + otherwise));
    }
  }

  @Override
  public void close() {
    transport.close();
    network.close();
    scheduler.close();
  }
}
