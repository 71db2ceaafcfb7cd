package org.coaresfs.fragmentation.tree;

import org.coaresfs.protocol.codec.Bytes;

/**
 * Says where the pages of one height end. A key's hash decides, and a heavier entry is likelier to
 * end its page, so a change moves only the ends next to it. Owned by one thread.
 */
final class PageCuts {
  private static final int MIN_WEIGHT = 512;
  private static final int MEAN_EXTRA_WEIGHT = 768;
  private static final int MAX_WEIGHT = 4096;

  private final int height;
  private int weight;
  private int entries;

  PageCuts(int height) {
    this.height = height;
  }

  /** A large row gets a leaf of its own, lest it be stored again whenever a neighbour changes. */
  boolean endsBefore(int entryWeight) {
    return entries > 0 && entryWeight >= MIN_WEIGHT + MEAN_EXTRA_WEIGHT && end();
  }

  /** Inner pages take two entries at least, so that each height has fewer than the one below. */
  boolean endsAfter(Bytes key, int entryWeight) {
    weight += entryWeight;
    entries++;
    return weight >= MIN_WEIGHT
        && (height == 0 || entries > 1)
        && (weight >= MAX_WEIGHT || Math.floorMod(hash(key), MEAN_EXTRA_WEIGHT) < entryWeight)
        && end();
  }

  private boolean end() {
    weight = 0;
    entries = 0;
    return true;
  }

  private long hash(Bytes key) {
    long hash = height + 1L;
    for (int i = 0; i < key.length(); i++) {
      hash = (hash + (key.get(i) & 0xFF) + 1) * 0x9E3779B97F4A7C15L;
      hash ^= hash >>> 29;
    }
    return hash >>> 16;
  }
}
