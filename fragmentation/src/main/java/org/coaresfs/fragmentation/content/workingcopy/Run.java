package org.coaresfs.fragmentation.content.workingcopy;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.coaresfs.fragmentation.blocks.Cutter;
import org.coaresfs.fragmentation.blocks.Upload;
import org.coaresfs.fragmentation.blocks.Uploads;
import org.coaresfs.fragmentation.index.Entries;
import org.coaresfs.fragmentation.index.Entry;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.protocol.BlockSizes;
import org.coaresfs.protocol.codec.Bytes;

/**
 * Writes that follow each other with no gap. They are cut into blocks as they come, and a run goes
 * on across commits: a commit carries the uncut tail as it is, and the block that later covers that
 * tail replaces it. So where blocks end depends on the bytes alone. Guarded by its working copy.
 */
final class Run {
  private final long start;
  private final boolean appends;
  private final Cutter cutter;

  /** The blocks that no change names yet. They begin {@code cutFrom} bytes into the run. */
  private final List<Upload> blocks = new ArrayList<>();

  private long cutFrom;
  private long published;
  private long written;

  Run(long start, boolean appends, BlockSizes sizes) {
    this.start = start;
    this.appends = appends;
    this.cutter = new Cutter(sizes);
  }

  boolean continuesWith(long offset, boolean append) {
    return appends == append && offset == end();
  }

  long end() {
    return start + written;
  }

  long unpublishedBytes() {
    return written - published;
  }

  long heapBytes() {
    return cutter.heapBytes();
  }

  void write(ByteBuffer data, Uploads uploads) {
    written += data.remaining();
    cutter.write(data, block -> blocks.add(uploads.start(block)));
  }

  /** Gives the changes that stand for what was written since the last call. */
  void publish(Consumer<Change> changes) {
    if (published == written) {
      return;
    }
    List<Entry> content = new ArrayList<>();
    blocks.forEach(block -> content.add(block.extent()));
    long cutBytes = Entries.length(content);
    long known = published - cutFrom;
    if (known > 0 && cutBytes > 0) {
      changes.accept(new Change.Recut(start + cutFrom, Entries.slice(content, 0, known)));
    }
    List<Entry> added = new ArrayList<>(Entries.slice(content, known, cutBytes));
    Bytes tail = cutter.tail();
    int newInTail = (int) Math.min(tail.length(), unpublishedBytes());
    if (newInTail > 0) {
      added.add(new Extent.Inline(tail.slice(tail.length() - newInTail, newInTail).compact()));
    }
    changes.accept(appends ? new Change.Append(added) : new Change.Write(start + published, added));
    blocks.clear();
    cutFrom += cutBytes;
    published = written;
  }
}
