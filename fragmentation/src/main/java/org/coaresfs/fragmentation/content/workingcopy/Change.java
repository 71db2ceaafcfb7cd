package org.coaresfs.fragmentation.content.workingcopy;

import java.util.List;
import org.coaresfs.fragmentation.index.Entry;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.fragmentation.index.Layout;

/** One uncommitted edit, in a form that can be replayed on any version of the file. */
public sealed interface Change {
  void applyTo(Layout layout);

  /** The data that it brings. */
  default List<Entry> content() {
    return List.of();
  }

  /** The same edit with the same bytes, kept elsewhere. */
  default Change withContent(List<Entry> content) {
    return this;
  }

  /** Puts content at an offset. */
  record Write(long offset, List<Entry> content) implements Change {
    @Override
    public void applyTo(Layout layout) {
      layout.put(offset, content);
    }

    @Override
    public Change withContent(List<Entry> moved) {
      return new Write(offset, moved);
    }
  }

  /** Puts content at the end of whichever version it is replayed on. */
  record Append(List<Entry> content) implements Change {
    @Override
    public void applyTo(Layout layout) {
      layout.put(layout.size(), content);
    }

    @Override
    public Change withContent(List<Entry> moved) {
      return new Append(moved);
    }
  }

  /**
   * Names better blocks for bytes that are there already. It alone cannot be replayed: it is
   * dropped once another client has written.
   */
  record Recut(long offset, List<Entry> content) implements Change {
    @Override
    public void applyTo(Layout layout) {
      layout.put(offset, content);
    }

    @Override
    public Change withContent(List<Entry> moved) {
      return new Recut(offset, moved);
    }
  }

  /** Cuts the file, or lengthens it by a hole. */
  record Truncate(long size) implements Change {
    @Override
    public void applyTo(Layout layout) {
      layout.truncate(size);
    }
  }

  /** Lengthens the file by a hole, unless it is that long already. */
  record Extend(long leastSize) implements Change {
    @Override
    public void applyTo(Layout layout) {
      layout.extend(leastSize);
    }
  }

  /** Turns a range into a hole, and keeps the size. */
  record Punch(long offset, long length) implements Change {
    @Override
    public void applyTo(Layout layout) {
      long within = Math.min(length, layout.size() - offset);
      if (within > 0) {
        layout.put(offset, List.of(new Extent.Hole(within)));
      }
    }
  }
}
