package org.coaresfs.protocol.transport;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.time.Scheduler;
import org.jspecify.annotations.Nullable;

/** Finds a volume from the addresses of some of its nodes, present or retired. */
public final class Discovery {
  private static final Duration STRAGGLER_WAIT = Duration.ofMillis(300);

  private final Map<Address, View> views = new LinkedHashMap<>();
  private final List<String> problems = new ArrayList<>();
  private final CompletableFuture<View> result = new CompletableFuture<>();

  /** Guarded by this, like the two collections. */
  private int waiting;

  private Discovery(int seeds) {
    this.waiting = seeds;
  }

  /**
   * The newest view that the seeds know. It fails if none knows one, or they are of two volumes.
   */
  public static CompletableFuture<View> find(
      Transport transport, Scheduler scheduler, List<Address> seeds) {
    if (seeds.isEmpty()) {
      throw new IllegalArgumentException("no node was named; give at least one HOST:PORT");
    }
    Discovery discovery = new Discovery(seeds.size());
    for (Address seed : seeds) {
      transport
          .call(Member.at(seed), new Request.Describe(), Reply.Description.class)
          .whenComplete(
              (reply, failure) -> {
                if (discovery.heard(seed, reply, failure)) {
                  discovery.decide();
                } else if (failure == null && reply.view().isPresent()) {
                  scheduler.schedule(STRAGGLER_WAIT, discovery::decide);
                }
              });
    }
    return discovery.result;
  }

  private synchronized boolean heard(
      Address seed, Reply.@Nullable Description reply, @Nullable Throwable failure) {
    if (failure != null) {
      problems.add(String.valueOf(Futures.cause(failure).getMessage()));
    } else if (reply != null && reply.view().isPresent()) {
      views.put(seed, reply.view().get());
    } else {
      problems.add("node " + seed + " is in no volume yet (see 'coaresfs admin init')");
    }
    return --waiting == 0;
  }

  private void decide() {
    try {
      result.complete(newest());
    } catch (NodeException e) {
      result.completeExceptionally(e);
    }
  }

  private synchronized View newest() throws NodeException {
    if (views.values().stream().map(View::volume).distinct().count() > 1) {
      throw new NodeException(
          NodeException.Kind.WRONG_VOLUME,
          "the nodes " + views.keySet() + " belong to different volumes; name nodes of one volume");
    }
    return views.values().stream()
        .max(Comparator.comparingLong(View::revision))
        .orElseThrow(
            () ->
                new NodeException(
                    NodeException.Kind.UNREACHABLE,
                    String.join("; ", problems)
                        + "; check the addresses and that the nodes are running"));
  }
}
