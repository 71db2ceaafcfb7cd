package org.coaresfs.node.command;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.coaresfs.namespace.past.Overview;
import org.coaresfs.node.admin.AdminListener;
import org.coaresfs.node.admin.AdminReply;
import org.coaresfs.node.admin.AdminRequest;
import org.coaresfs.node.admin.StatusText;
import org.coaresfs.node.collection.Collector;
import org.coaresfs.node.collection.Freed;
import org.coaresfs.node.history.Forgetting;
import org.coaresfs.node.peer.Peers;
import org.coaresfs.protocol.KnownView;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.time.Waiter;

/** Frees history, unless it is to be kept, and then all garbage. */
public record GcCommand(Peers peers, KnownView known, Collector collector, Forgetting forgetting) {
  public List<String> run(AdminRequest.Gc request, AdminListener listener) throws IOException {
    List<String> lines = new ArrayList<>();
    if (!request.keepHistory().orElse(false)) {
      // History would otherwise be lost to a command that then frees nothing.
      collector.requireReady();
      forgetHistory(listener).ifPresent(lines::add);
    }
    Freed freed =
        collector.collect(stage -> listener.progress(new AdminReply.Progress(stage, 0, 0)));
    Waiter.BLOCKING.await(Futures.all(known.get().members().stream().map(peers::reclaim).toList()));
    lines.add(
        0,
        "Freed "
            + StatusText.size(freed.bytes())
            + " in "
            + freed.fragments()
            + " copies of blocks.");
    return lines;
  }

  private Optional<String> forgetHistory(AdminListener listener) throws IOException {
    Overview before = forgetting.overview();
    if (before.entries() == 0) {
      return Optional.empty();
    }
    long total = before.next() - before.oldest();
    forgetting.below(
        before.next(),
        oldest ->
            listener.progress(
                new AdminReply.Progress("Freeing history", oldest - before.oldest(), total)));
    return Optional.of(
        "All history was freed too (%d %s); 'gc --keep-history' would have kept it."
            .formatted(before.entries(), before.entries() == 1 ? "entry" : "entries"));
  }
}
