package org.coaresfs.simulator.scenario;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Limits;
import org.coaresfs.node.collection.CollectionLimits;
import org.coaresfs.node.collection.Collector;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.Tag;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.simulator.cluster.Client;
import org.coaresfs.simulator.cluster.Cluster;
import org.coaresfs.simulator.cluster.Disks;
import org.coaresfs.simulator.cluster.SimulatedNode;
import org.coaresfs.simulator.history.Violation;
import org.coaresfs.simulator.time.SimulatedProcess;

/** What must be true of the disks once the faults are over, and repair and collection have run. */
record Audit(
    Cluster cluster, NameLedger names, Witness witness, SnapshotLedger snapshots, Tally tally) {
  /** Time for background commits to end, and for repair to hear of the last writes. */
  private static final Duration REPAIR_TIME = Duration.ofSeconds(9);

  void run(CollectionLimits limits) {
    // Real nodes gossip, so one that was down when a reconfiguration ended soon hears of it.
    cluster.currentNodes().forEach(node -> node.replica().learn(cluster.consensus().decided()));
    cluster.loop().runFor(REPAIR_TIME);
    Client auditor = cluster.client("auditor");
    requireListed(auditor);
    // A sweep can cost a copy that only a later round restores. Without one, repair must do it all.
    if (cluster.consensus().decided().epoch() == 0) {
      names
          .linked()
          .forEach(
              inode ->
                  new Disks(cluster.nodes())
                      .blocksOf(genesis(auditor, inode))
                      .forEach(this::requireFullRedundancy));
    }
    SimulatedProcess process = auditor.process();
    Collector collector = auditor.collector(limits);
    tally.add(
        "fragments swept at the end",
        cluster.await(process.spawn(() -> collector.collect(line -> {}))).fragments());

    List<SimulatedNode> members = cluster.currentNodes();
    Disks disks = new Disks(members);
    Set<BlockId> garbage = disks.blocks();
    for (long inode : names.linked()) {
      Bytes genesis = genesis(auditor, inode);
      if (!disks.content(genesis).equals(witness.history(inode).content())) {
        throw new Violation("durability", "inode " + inode + " is not at its last version");
      }
      Set<BlockId> named = disks.blocksOf(genesis);
      named.forEach(this::requireFullRedundancy);
      garbage.removeAll(named);
    }
    Set<BlockId> kept = snapshots.requireWhole(disks);
    kept.forEach(this::requireFullRedundancy);
    garbage.removeAll(kept);
    if (!garbage.isEmpty()) {
      throw new Violation("collection", "no file or snapshot names " + garbage);
    }
    for (long inode : names.deleted()) {
      for (SimulatedNode node : members) {
        if (!node.tagOf(RegisterKey.of(inode)).equals(Tag.ZERO)) {
          throw new Violation("collection", node.name() + " keeps deleted inode " + inode);
        }
      }
    }
  }

  private void requireListed(Client reader) {
    List<Long> listed =
        cluster
            .await(reader.consensus().namespace().list(InodeId.ROOT, 0, Limits.PAGE_ENTRIES))
            .entries()
            .stream()
            .map(entry -> entry.attributes().id().value())
            .toList();
    if (!listed.equals(names.linked())) {
      throw new Violation("names", "inodes " + listed + " are listed, not " + names.linked());
    }
  }

  private Bytes genesis(Client reader, long inode) {
    return cluster.await(reader.coares().strict(RegisterKey.of(inode)).read()).payload();
  }

  private void requireFullRedundancy(BlockId block) {
    Scheme scheme = cluster.consensus().decided().current().scheme();
    int held = cluster.fragmentsOf(block);
    if (held < scheme.n()) {
      throw new Violation("repair", "block " + block + " is on " + held + " nodes under " + scheme);
    }
  }
}
