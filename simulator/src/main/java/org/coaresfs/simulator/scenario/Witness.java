package org.coaresfs.simulator.scenario;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.coaresfs.coares.register.StrictValue;
import org.coaresfs.coares.register.Version;
import org.coaresfs.fragmentation.index.GenesisBlock;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.Tag;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.simulator.cluster.Cluster;
import org.coaresfs.simulator.cluster.Disks;
import org.coaresfs.simulator.cluster.SimulatedNode;
import org.coaresfs.simulator.history.FileHistory;
import org.coaresfs.simulator.history.Violation;
import org.coaresfs.simulator.network.Call;

/**
 * Watches the nodes' answers, and gives each file's history a version at the moment that a majority
 * is known to hold it. No client can know that sooner. The running thread owns it.
 */
final class Witness {
  private record Ballot(long inode, Tag tag) {}

  private record Proposal(StrictValue value, int majority, Set<String> holders) {}

  /** Hears of each version as it is chosen. */
  interface Listener {
    void chosen(long inode, String author, GenesisBlock genesis, String content);
  }

  private final List<Listener> listeners = new ArrayList<>();
  private final Cluster cluster;
  private final NameLedger names;
  private final Disks disks;
  private final Tally tally;
  private final Map<Ballot, Proposal> proposals = new HashMap<>();
  private final Map<Version, String> authors = new HashMap<>();
  private final Map<Long, List<StrictValue>> chosen = new HashMap<>();
  private final Map<Long, FileHistory> histories = new HashMap<>();

  Witness(Cluster cluster, NameLedger names, Tally tally) {
    this.cluster = cluster;
    this.names = names;
    this.disks = new Disks(cluster.nodes());
    this.tally = tally;
    cluster.network().observe(this::sent, this::served);
  }

  void listen(Listener listener) {
    listeners.add(listener);
  }

  FileHistory history(long inode) {
    return histories.computeIfAbsent(inode, key -> new FileHistory("inode " + inode));
  }

  /**
   * The genesis blocks that a power cut of all hosts could leave a file with now: its last version,
   * or a later one whose put has reached some node.
   */
  Set<Bytes> survivors(long inode) {
    List<StrictValue> versions = chosen.getOrDefault(inode, List.of());
    Set<Bytes> possible = new HashSet<>();
    possible.add(versions.isEmpty() ? Bytes.EMPTY : versions.get(versions.size() - 1).payload());
    for (SimulatedNode node : cluster.currentNodes()) {
      Proposal held = proposals.get(new Ballot(inode, node.tagOf(RegisterKey.of(inode))));
      if (held != null && held.value().version().number() > versions.size()) {
        possible.add(held.value().payload());
      }
    }
    return possible;
  }

  private void sent(Call call) {
    if (call.request() instanceof Request.PutStrict put && isFile(put.key())) {
      proposals.computeIfAbsent(
          new Ballot(put.key().number().orElseThrow(), put.tag()),
          ballot -> {
            StrictValue value = StrictValue.decode(put.value());
            authors.putIfAbsent(value.version(), call.from());
            Scheme scheme = cluster.consensus().configuration(put.tag().configuration()).scheme();
            return new Proposal(value, scheme.majority(), new HashSet<>());
          });
    }
  }

  private void served(Call call, Reply reply) {
    if (call.request() instanceof Request.PutStrict put
        && isFile(put.key())
        && reply instanceof Reply.Done) {
      held(call.to(), new Ballot(put.key().number().orElseThrow(), put.tag()));
    } else if (call.request() instanceof Request.GetStrict get
        && isFile(get.key())
        && reply instanceof Reply.StrictState state) {
      held(call.to(), new Ballot(get.key().number().orElseThrow(), state.tag()));
    }
  }

  private static boolean isFile(RegisterKey key) {
    return key.number().isPresent();
  }

  private void held(String node, Ballot ballot) {
    Proposal proposal = proposals.get(ballot);
    if (proposal != null
        && proposal.holders().add(node)
        && proposal.holders().size() == proposal.majority()
        && !names.isReclaimed(ballot.inode())) {
      choose(ballot.inode(), proposal.value());
    }
  }

  private void choose(long inode, StrictValue value) {
    List<StrictValue> versions = chosen.computeIfAbsent(inode, key -> new ArrayList<>());
    int number = Math.toIntExact(value.version().number());
    if (number == versions.size() + 1) {
      versions.add(value);
      tally.add("file versions");
      cluster.loop().trace(() -> "inode " + inode + " is at " + value.version());
      String author = requireNonNull(authors.get(value.version()));
      String content = disks.content(value.payload());
      history(inode).committed(author, content);
      listeners.forEach(
          each -> each.chosen(inode, author, GenesisBlock.decode(value.payload()), content));
    } else if (number > versions.size()
        || (number > 0 && !versions.get(number - 1).equals(value))) {
      throw new Violation(
          "agreement",
          "inode %d has %d versions, and gets %s"
              .formatted(inode, versions.size(), value.version()));
    }
  }
}
