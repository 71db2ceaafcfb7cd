package org.coaresfs.node.repair;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.message.Service;
import org.coaresfs.protocol.time.Waiter;
import org.coaresfs.protocol.transport.NodeException;
import org.coaresfs.protocol.transport.Transport;

/** Another member, as a source of news about what this node should hold. */
record Peer(Member member, Transport transport, Waiter waiter, Sink sink) {
  /** Fetches those of the holdings that this node lacks. */
  interface Sink {
    Repair.Report take(List<Holding> holdings) throws IOException;
  }

  /** The next of its recent writes, unless it is away. */
  Optional<RepairPage> changes(Cursor after) throws IOException {
    return ask(new RepairCall.Changes(after));
  }

  /** Goes through all that it holds. There is no report if it is, or goes, away. */
  Optional<Repair.Report> compare() throws IOException {
    Repair.Report report = Repair.Report.NOTHING;
    for (boolean blocks : List.of(false, true)) {
      Bytes after = Bytes.EMPTY;
      for (boolean more = true; more; ) {
        Optional<RepairPage> page = ask(new RepairCall.Inventory(blocks, after));
        if (page.isEmpty()) {
          return Optional.empty();
        }
        List<Holding> holdings = page.get().holdings();
        report = report.plus(sink.take(holdings));
        more = page.get().more() && !holdings.isEmpty();
        after = more ? keyOf(holdings.get(holdings.size() - 1)) : after;
      }
    }
    return Optional.of(report);
  }

  private static Bytes keyOf(Holding holding) {
    return holding instanceof Holding.Block block
        ? block.id().toBytes()
        : ((Holding.Register) holding).key().bytes();
  }

  /**
   * A peer that is away is no fault of repair's: status shows it, and the next pass asks it again.
   */
  private Optional<RepairPage> ask(RepairCall call) throws IOException {
    try {
      return Optional.of(
          RepairPage.decode(waiter.await(transport.call(member, Service.REPAIR, call.encode()))));
    } catch (NodeException e) {
      if (e.kind() == NodeException.Kind.UNREACHABLE
          || e.kind() == NodeException.Kind.WRONG_NODE
          || e.kind() == NodeException.Kind.WRONG_VOLUME) {
        return Optional.empty();
      }
      throw e;
    }
  }
}
