package org.coaresfs.node.repair;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.coaresfs.coares.replica.RegisterStore;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.transport.NodeException;

/** One pass of a node's repair over its peers. Owned by one thread. */
final class CatchUp {
  private final View view;
  private final List<Peer> peers;
  private final RegisterStore store;
  private final Set<NodeId> away = new TreeSet<>();
  private Repair.Report report = Repair.Report.NOTHING;

  CatchUp(View view, List<Peer> peers, RegisterStore store) {
    this.view = view;
    this.peers = peers;
    this.store = store;
  }

  Repair.Report run() throws IOException {
    Bookmarks marks = Bookmarks.load(store);
    if (marks.configuration() != view.current().index()) {
      // A move writes nothing for a block that is already in place, so no peer lists it as recent.
      marks =
          new Bookmarks(view.current().index(), new TreeMap<>(), new TreeSet<>(), new TreeSet<>());
      for (Peer peer : peers) {
        marks.gaps().add(peer.member().id());
      }
    }
    for (Peer peer : peers) {
      follow(peer, marks);
    }
    closeGaps(marks);
    if (report.unreadable() > 0) {
      marks.owed().addAll(away);
    }
    marks.save(store);
    return report;
  }

  /**
   * Compares with every peer that answers, whatever the bookmarks say. It fails if the others may
   * hold a write alone, or too much of one to rebuild it without them.
   */
  Repair.Report compareAll() throws IOException {
    List<Member> silent = new ArrayList<>();
    for (Peer peer : peers) {
      Optional<Repair.Report> compared = peer.compare();
      if (compared.isEmpty()) {
        silent.add(peer.member());
      }
      report = report.plus(compared.orElse(Repair.Report.NOTHING));
    }
    Scheme scheme = view.current().scheme();
    if (silent.size() >= Math.max(1, Math.min(scheme.majority(), scheme.n() - scheme.k()))) {
      throw new NodeException(
          NodeException.Kind.FAILED,
          "it cannot tell what it has missed, since it does not reach "
              + silent.stream().map(Member::toString).collect(Collectors.joining(", ")));
    }
    return report;
  }

  private void follow(Peer peer, Bookmarks marks) throws IOException {
    NodeId id = peer.member().id();
    for (boolean more = true; more; ) {
      Optional<RepairPage> page = peer.changes(marks.cursors().getOrDefault(id, Cursor.NONE));
      if (page.isEmpty()) {
        away.add(id);
        return;
      }
      if (page.get().gap()) {
        marks.gaps().add(id);
      }
      report = report.plus(peer.sink().take(page.get().holdings()));
      marks.cursors().put(id, page.get().next());
      marks.save(store);
      more = page.get().more();
    }
  }

  /**
   * An acknowledged write that this node missed is on a majority of its group. So while fewer peers
   * than that are unaccounted for, one of the others has listed it, and the restart of one peer
   * costs nothing.
   */
  private void closeGaps(Bookmarks marks) throws IOException {
    if (away.isEmpty() && marks.gaps().size() < view.current().scheme().majority()) {
      marks.gaps().clear();
    }
    for (Peer peer : peers) {
      NodeId id = peer.member().id();
      if (!away.contains(id) && (marks.gaps().contains(id) || marks.owed().contains(id))) {
        Optional<Repair.Report> compared = peer.compare();
        if (compared.isPresent()) {
          marks.gaps().remove(id);
          marks.owed().remove(id);
          report = report.plus(compared.get());
        } else {
          away.add(id);
        }
      }
    }
  }
}
