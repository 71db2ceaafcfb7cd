package org.coaresfs.node.collection;

import java.io.IOException;
import java.nio.LongBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.Scheme;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The marked blocks from one id up, in bounded memory. Whenever that is full, it goes to scratch
 * space as a sorted run. Without room there the range shrinks, and a later pass covers the rest. A
 * mark is the first 63 bits of an id, so a collision can only keep a dead block. Owned by one
 * thread.
 */
final class Marks {
  private static final Logger LOG = LoggerFactory.getLogger(Marks.class);
  private static final int FIRST_CAPACITY = 1024;

  private final long first;
  private final int capacity;
  private final Runs runs;
  private long last = Long.MAX_VALUE;
  private long[] prefixes;
  private int size;
  private boolean spilling = true;

  /** The runs are empty, and stay the caller's to close. */
  Marks(long first, int capacity, Runs runs) {
    this.first = first;
    this.capacity = capacity;
    this.runs = runs;
    this.prefixes = new long[Math.min(capacity, FIRST_CAPACITY)];
  }

  /** Never negative, and ordered as the ids are. */
  static long prefix(BlockId id) {
    return id.word0() >>> 1;
  }

  /** The position in a block store just before every fragment with this prefix or a higher one. */
  static Optional<FragmentId> before(long prefix) {
    BlockId previous = new BlockId((prefix << 1) - 1, -1, -1, -1);
    return prefix == 0
        ? Optional.empty()
        : Optional.of(new FragmentId(previous, Scheme.MAX_WIDTH, Scheme.MAX_WIDTH - 1));
  }

  /** The highest prefix for which no mark has been dropped. */
  long last() {
    return last;
  }

  void add(BlockId id) {
    if (size == prefixes.length) {
      makeRoom();
    }
    long prefix = prefix(id);
    if (prefix >= first && prefix <= last) {
      prefixes[size++] = prefix;
    }
  }

  /** All marks up to {@link #last}. None may be added from now on. */
  Merge merge() throws IOException {
    sort();
    LongBuffer inMemory = LongBuffer.wrap(prefixes, 0, size);
    List<Runs.Pages> all = new ArrayList<>(runs.read());
    // It is asked for again only when it has been used up, and is then the empty page.
    all.add(() -> inMemory);
    return new Merge(all, first, last);
  }

  private void makeRoom() {
    sort();
    int comfortable = prefixes.length / 4 * 3;
    if (size <= comfortable) {
      return;
    }
    if (prefixes.length < capacity) {
      prefixes = Arrays.copyOf(prefixes, (int) Math.min(capacity, 2L * prefixes.length));
    } else if (spill()) {
      size = 0;
    } else {
      last = prefixes[comfortable] - 1;
      size = comfortable;
    }
  }

  private boolean spill() {
    try {
      if (spilling) {
        runs.add(prefixes, size);
      }
    } catch (IOException e) {
      LOG.info("Collection takes another pass, since it cannot store marks: {}", e.getMessage());
      spilling = false;
    }
    return spilling;
  }

  private void sort() {
    Arrays.sort(prefixes, 0, size);
    int distinct = 0;
    for (int i = 0; i < size; i++) {
      if (distinct == 0 || prefixes[i] != prefixes[distinct - 1]) {
        prefixes[distinct++] = prefixes[i];
      }
    }
    size = distinct;
  }
}
