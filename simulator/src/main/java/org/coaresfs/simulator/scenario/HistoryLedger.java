package org.coaresfs.simulator.scenario;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.coaresfs.fragmentation.index.GenesisBlock;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.past.KeptVersion;
import org.coaresfs.namespace.past.Overview;
import org.coaresfs.namespace.past.Page;
import org.coaresfs.namespace.past.Settings;
import org.coaresfs.namespace.wire.Command;
import org.coaresfs.namespace.wire.LogEntry;
import org.coaresfs.namespace.wire.PastQuery;
import org.coaresfs.namespace.wire.Query;
import org.coaresfs.namespace.wire.Result;
import org.coaresfs.node.collection.CollectionLimits;
import org.coaresfs.node.collection.Collector;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.simulator.cluster.Client;
import org.coaresfs.simulator.cluster.Cluster;
import org.coaresfs.simulator.cluster.Disks;
import org.coaresfs.simulator.cluster.Mount;
import org.coaresfs.simulator.history.Violation;

/**
 * Holds history to its promises: no client displaces another's version without having it kept
 * first, and what history lists is whole, and is what the file held. The running thread owns it.
 */
final class HistoryLedger {
  private static final long LEADER_WAIT_NANOS = Duration.ofSeconds(1).toNanos();

  /** One content of a file, however it is cut. */
  private record Edition(long inode, long contentId) {}

  private record Newest(GenesisBlock genesis, String writer) {}

  private record Offer(String mount, Edition edition) {}

  private record Asked(long nanos, CompletableFuture<?> answer) {}

  private final Cluster cluster;
  private final NameLedger names;
  private final Tally tally;
  private final Client keeper;
  private final Map<Edition, String> contents = new HashMap<>();
  private final Map<Long, Newest> newest = new HashMap<>();
  private final Map<Offer, List<Asked>> offers = new HashMap<>();
  private final List<Bytes> kept = new ArrayList<>();

  /** The entries that were made while their file still named the same blocks. */
  private final Set<Long> timely = new HashSet<>();

  private long nextEntry = 1;

  HistoryLedger(Cluster cluster, NameLedger names, Witness witness, Tally tally) {
    this.cluster = cluster;
    this.names = names;
    this.tally = tally;
    this.keeper = cluster.client("historian");
    witness.listen(this::chosen);
    cluster.consensus().observe((entry, results) -> applied(entry));
  }

  /** Some runs stay at the first release's level. */
  void start() {
    if (cluster.loop().chance().percent(70)) {
      cluster.await(
          keeper.consensus().policy().raiseLevel(Settings.UNDO, cluster.consensus().decided()));
    }
  }

  void serve(Mount mount) {
    mount
        .contents()
        .keepVersionsIn(
            (inode, digest, genesis) -> {
              CompletableFuture<Boolean> answer =
                  overview().settings().keepsHistory()
                      ? mount
                          .client()
                          .consensus()
                          .history()
                          .keep(new InodeId(inode), digest, genesis)
                          .thenApply(done -> true)
                      : CompletableFuture.completedFuture(false);
              Edition edition = new Edition(inode, GenesisBlock.decode(genesis).contentId());
              offers
                  .computeIfAbsent(
                      new Offer(mount.client().name(), edition), offer -> new ArrayList<>())
                  .add(new Asked(mount.client().process().nanoTime(), answer));
              return answer;
            });
  }

  /** A version that has been in history, and may have left it since. */
  Optional<Bytes> anyKept() {
    return kept.isEmpty() ? Optional.empty() : Optional.of(cluster.loop().chance().oneOf(kept));
  }

  /** As when the disks fill, or entries grow old. */
  void giveWay() {
    Overview now = overview();
    if (now.entries() > 0) {
      tally.add("times that history gave way");
      keeper
          .consensus()
          .history()
          .forgetBelow(cluster.loop().chance().between(1, Math.toIntExact(now.next())));
    }
  }

  /** Checks what is listed after one more collection, and then has it all forgotten. */
  void audit(CollectionLimits limits) {
    if (!overview().settings().hasUndo()) {
      return;
    }
    cluster.currentNodes().forEach(node -> node.replica().learn(cluster.consensus().decided()));
    Collector collector = keeper.collector(limits);
    cluster.await(keeper.process().spawn(() -> collector.collect(line -> {})));
    Disks disks = new Disks(cluster.currentNodes());
    for (KeptVersion version : versions()) {
      if (timely.contains(version.entry())) {
        tally.add("earlier versions checked");
        require(disks, version.attributes().id().value(), version.genesis());
      }
    }
    List<InodeId> deleted = names.deleted().stream().map(InodeId::new).toList();
    for (InodeId inode :
        ask(new PastQuery.KeptAmong(deleted), in -> in.list(Query.MAX_INODES, InodeId::read))) {
      requireRemoved(disks, inode.value());
    }
    cluster.await(
        keeper.consensus().policy().configure(Optional.of(Duration.ZERO), Optional.empty()));
    if (!cluster.loop().runUntil(() -> overview().entries() == 0, Duration.ofMinutes(1))) {
      throw new Violation("history", "entries stay although history is off");
    }
  }

  /** A commit that comes after the inode was reclaimed is owed nothing. */
  private void requireRemoved(Disks disks, long inode) {
    Bytes genesis = cluster.await(keeper.coares().strict(RegisterKey.of(inode)).read()).payload();
    Newest last = newest.get(inode);
    if (last != null && genesis.isEmpty()) {
      throw new Violation("history", "inode " + inode + " is kept, but its register is gone");
    } else if (last != null && last.genesis().equals(GenesisBlock.decode(genesis))) {
      tally.add("removed files checked");
      require(disks, inode, genesis);
    }
  }

  private void require(Disks disks, long inode, Bytes genesis) {
    String expected = contents.get(new Edition(inode, GenesisBlock.decode(genesis).contentId()));
    if (!disks.content(genesis).equals(expected)) {
      throw new Violation("history", "inode " + inode + " never held a version that is listed");
    }
  }

  private void chosen(long inode, String author, GenesisBlock genesis, String content) {
    contents.put(new Edition(inode, genesis.contentId()), content);
    Newest before = newest.get(inode);
    boolean sameBytes = before != null && before.genesis().contentId() == genesis.contentId();
    newest.put(inode, new Newest(genesis, before != null && sameBytes ? before.writer() : author));
    if (before == null
        || sameBytes
        || before.writer().equals(author)
        || before.genesis().size() == 0) {
      return;
    }
    long now = keeper.process().nanoTime();
    Offer owed = new Offer(author, new Edition(inode, before.genesis().contentId()));
    if (offers.getOrDefault(owed, List.of()).stream()
        .noneMatch(asked -> asked.answer().isDone() || now - asked.nanos() >= LEADER_WAIT_NANOS)) {
      throw new Violation(
          "history", author + " displaces a version of inode " + inode + " that is not kept");
    }
  }

  private void applied(LogEntry entry) {
    if (entry.submissions().stream().noneMatch(each -> each.command() instanceof Command.OnPast)) {
      return;
    }
    for (KeptVersion version : versions()) {
      if (version.entry() >= nextEntry) {
        kept.add(version.genesis());
        long inode = version.attributes().id().value();
        Newest present = newest.get(inode);
        if (present != null
            && !names.isReclaimed(inode)
            && present.genesis().root().equals(GenesisBlock.decode(version.genesis()).root())) {
          timely.add(version.entry());
        }
      }
    }
    nextEntry = overview().next();
  }

  private List<KeptVersion> versions() {
    List<KeptVersion> all = new ArrayList<>();
    for (Optional<Bytes> from = Optional.of(Bytes.EMPTY); from.isPresent(); ) {
      Page<KeptVersion> page =
          ask(new PastQuery.AllVersions(from.get()), in -> Page.read(in, KeptVersion::read));
      all.addAll(page.items());
      from = page.next();
    }
    return all;
  }

  private Overview overview() {
    return ask(new PastQuery.Survey(), Overview::read);
  }

  private <T> T ask(PastQuery query, Function<Decoder, T> reader) {
    return Result.open(cluster.consensus().answer(new Query.OnPast(query)), reader).join();
  }
}
