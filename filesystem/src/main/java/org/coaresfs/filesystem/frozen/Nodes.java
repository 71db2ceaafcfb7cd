package org.coaresfs.filesystem.frozen;

import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * The frozen inodes that are open, and those used last. The kernel may know millions more: those
 * are found again by their numbers, or it is told ESTALE and looks their names up again. Its
 * monitor guards the tables.
 */
final class Nodes {
  static final int MAX_WEIGHT = 8192;

  private record Pinned(Node node, int uses) {}

  private final Map<Long, Pinned> open = new HashMap<>();

  /** Oldest first. */
  private final Map<Long, Node> recent = new LinkedHashMap<>(16, 0.75f, true);

  private long weight;

  synchronized Optional<Node> find(long number) {
    Pinned pinned = open.get(number);
    return Optional.ofNullable(pinned != null ? pinned.node() : recent.get(number));
  }

  /** The newest stays, however heavy. */
  synchronized Node add(Node node) {
    Node former = recent.put(node.stat().inode(), node);
    weight += node.weight() - (former == null ? 0 : former.weight());
    Iterator<Node> oldest = recent.values().iterator();
    while (weight > MAX_WEIGHT && recent.size() > 1) {
      weight -= oldest.next().weight();
      oldest.remove();
    }
    return node;
  }

  /** Keeps the node until the result is run, which counts only once. */
  synchronized Runnable pin(Node node) {
    long number = node.stat().inode();
    open.merge(number, new Pinned(node, 1), (old, one) -> new Pinned(node, old.uses() + 1));
    AtomicBoolean released = new AtomicBoolean();
    return () -> {
      if (!released.getAndSet(true)) {
        unpin(number);
      }
    };
  }

  private synchronized void unpin(long number) {
    open.computeIfPresent(
        number, (key, old) -> old.uses() == 1 ? null : new Pinned(old.node(), old.uses() - 1));
  }
}
