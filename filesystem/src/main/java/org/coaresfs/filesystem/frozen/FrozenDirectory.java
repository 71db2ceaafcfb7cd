package org.coaresfs.filesystem.frozen;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.coaresfs.filesystem.DirectoryHandle;
import org.coaresfs.filesystem.Stat;
import org.coaresfs.fragmentation.index.Entry;
import org.coaresfs.protocol.codec.Bytes;

/** A listing whose offsets count entries. One thread at a time uses it. */
final class FrozenDirectory implements DirectoryHandle {
  private static final int PAGE_ENTRIES = 128;
  private static final long DOTS = 2;

  private final Node directory;
  private final Nodes nodes;
  private final Runnable release;

  private List<Node.Listed> page = List.of();
  private final Map<Integer, Node> loaded = new HashMap<>();

  /** How many entries come before the page. */
  private long before;

  FrozenDirectory(Node directory, Nodes nodes) {
    this.directory = directory;
    this.nodes = nodes;
    this.release = nodes.pin(directory);
  }

  @Override
  public List<Entry> read(long offset, int limit) throws IOException {
    List<Entry> entries = new ArrayList<>();
    if (offset < 1) {
      entries.add(new Entry(Bytes.utf8("."), directory.stat(), 1));
    }
    if (offset < DOTS) {
      // The kernel takes only the number and the type from it.
      Stat parent = Node.madeUp(directory.parent(), Stat.DIRECTORY, 0, 0);
      entries.add(new Entry(Bytes.utf8(".."), parent, DOTS));
    }
    long index = Math.max(offset, DOTS) - DOTS;
    if (offset <= 0 || index < before) {
      turnTo(0, List.of());
    }
    if (reach(index)) {
      for (int i = (int) (index - before); i < page.size() && entries.size() < limit; i++) {
        entries.add(new Entry(page.get(i).name(), load(i).stat(), DOTS + before + i + 1));
      }
    }
    return entries.subList(0, Math.min(limit, entries.size()));
  }

  @Override
  public void close() {
    release.run();
  }

  /** Moves on to the page with that entry, if there is one. */
  private boolean reach(long index) throws IOException {
    while (index >= before + page.size()) {
      Bytes last = page.isEmpty() ? Bytes.EMPTY : page.get(page.size() - 1).name();
      List<Node.Listed> next = directory.list(last, PAGE_ENTRIES);
      if (next.isEmpty()) {
        return false;
      }
      turnTo(before + page.size(), next);
    }
    return true;
  }

  private void turnTo(long entriesBefore, List<Node.Listed> next) {
    before = entriesBefore;
    page = next;
    loaded.clear();
  }

  private Node load(int position) throws IOException {
    Node node = loaded.get(position);
    if (node == null) {
      node = page.get(position).node().load();
      loaded.put(position, node);
    }
    return EntryNode.isPlaceholder(node.stat()) ? node : nodes.add(node);
  }
}
