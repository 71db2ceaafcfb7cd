package org.coaresfs.node.collection;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.Scheme;

/**
 * The marked blocks within one range of ids, in bounded memory: when it is full, the range shrinks
 * and a later pass covers the rest. A mark is the first 63 bits of an id, so a collision can only
 * keep a dead block. Owned by one thread.
 */
final class Marks {
  private static final int FIRST_CAPACITY = 1024;

  private final long first;
  private final int capacity;
  private long last = Long.MAX_VALUE;
  private long[] prefixes;
  private int size;
  private boolean sorted = true;

  Marks(long first, int capacity) {
    this.first = first;
    this.capacity = capacity;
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

  long first() {
    return first;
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
      sorted = false;
    }
  }

  int size() {
    sort();
    return size;
  }

  /** The position of the first mark from this prefix up. */
  int indexOf(long prefix) {
    sort();
    int found = Arrays.binarySearch(prefixes, 0, size, prefix);
    return found >= 0 ? found : -found - 1;
  }

  long get(int index) {
    sort();
    return prefixes[index];
  }

  /** The first {@code limit} marks from this position on. */
  List<Long> range(int index, int limit) {
    sort();
    return Arrays.stream(prefixes, index, Math.min(size, index + limit)).boxed().toList();
  }

  private void makeRoom() {
    sort();
    int comfortable = prefixes.length / 4 * 3;
    if (size <= comfortable) {
      return;
    }
    if (prefixes.length < capacity) {
      prefixes = Arrays.copyOf(prefixes, (int) Math.min(capacity, 2L * prefixes.length));
    } else {
      last = prefixes[comfortable] - 1;
      size = comfortable;
    }
  }

  private void sort() {
    if (sorted) {
      return;
    }
    Arrays.sort(prefixes, 0, size);
    int distinct = 0;
    for (int i = 0; i < size; i++) {
      if (distinct == 0 || prefixes[i] != prefixes[distinct - 1]) {
        prefixes[distinct++] = prefixes[i];
      }
    }
    size = distinct;
    sorted = true;
  }
}
