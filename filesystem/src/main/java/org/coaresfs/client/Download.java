package org.coaresfs.client;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.coaresfs.fragmentation.content.ContentStore;
import org.coaresfs.fragmentation.index.Extent;

/**
 * Copies extents to their places: from a local copy where that has them, and otherwise from the
 * nodes, many at a time. It skips holes. Owned by one thread.
 */
final class Download {
  private static final int BATCH_BYTES = 16 << 20;

  /** Takes bytes in any order. */
  interface Target {
    void write(long position, ByteBuffer bytes) throws IOException;
  }

  private record Wanted(Extent extent, long position) {}

  private final ContentStore contents;
  private final KnownBlocks known;
  private final Target target;
  private final List<Wanted> batch = new ArrayList<>();
  private long batchBytes;

  Download(ContentStore contents, KnownBlocks known, Target target) {
    this.contents = contents;
    this.known = known;
    this.target = target;
  }

  void run(List<Extent> extents) throws IOException {
    long position = 0;
    for (Extent extent : extents) {
      Optional<ByteBuffer> local =
          extent instanceof Extent.Stored stored ? known.read(stored) : Optional.empty();
      if (local.isPresent()) {
        target.write(position, local.get());
      } else if (!(extent instanceof Extent.Hole)) {
        batch.add(new Wanted(extent, position));
        batchBytes += extent.length();
      }
      if (batchBytes >= BATCH_BYTES) {
        fetchBatch();
      }
      position += extent.length();
    }
    fetchBatch();
  }

  private void fetchBatch() throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(Math.toIntExact(batchBytes));
    contents.read(batch.stream().map(Wanted::extent).toList(), 0, bytes);
    int done = 0;
    for (Wanted wanted : batch) {
      int length = (int) wanted.extent.length();
      target.write(wanted.position, bytes.slice(done, length));
      done += length;
    }
    batch.clear();
    batchBytes = 0;
  }
}
