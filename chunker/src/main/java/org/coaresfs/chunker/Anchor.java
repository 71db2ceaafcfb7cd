package org.coaresfs.chunker;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.stream.IntStream;

/** Two equal blocks, one in each list, that are taken to be the same block. */
record Anchor(int oldIndex, int newIndex) {
  private static final int REPEATED = -1;

  /** Returns anchors that ascend in both lists, from the best evidence there is. */
  static List<Anchor> between(List<?> before, List<?> after) {
    List<Anchor> anchors = ofUniqueBlocks(before, after);
    if (anchors.isEmpty() && before.size() == after.size()) {
      anchors = inPlace(before, after);
    }
    return longestAscending(anchors.isEmpty() ? byOccurrence(before, after) : anchors);
  }

  private static List<Anchor> ofUniqueBlocks(List<?> before, List<?> after) {
    Map<Object, Integer> oldIndexes = soleIndexes(before);
    Map<Object, Integer> newIndexes = soleIndexes(after);
    var anchors = new ArrayList<Anchor>();
    for (Object block : before) {
      int oldIndex = oldIndexes.getOrDefault(block, REPEATED);
      int newIndex = newIndexes.getOrDefault(block, REPEATED);
      if (oldIndex != REPEATED && newIndex != REPEATED) {
        anchors.add(new Anchor(oldIndex, newIndex));
      }
    }
    return anchors;
  }

  private static Map<Object, Integer> soleIndexes(List<?> blocks) {
    var indexes = new HashMap<Object, Integer>();
    for (int i = 0; i < blocks.size(); i++) {
      indexes.merge(blocks.get(i), i, (first, again) -> REPEATED);
    }
    return indexes;
  }

  private static List<Anchor> inPlace(List<?> before, List<?> after) {
    return IntStream.range(0, before.size())
        .filter(i -> before.get(i).equals(after.get(i)))
        .mapToObj(i -> new Anchor(i, i))
        .toList();
  }

  /** Pairs the n-th occurrence of a block with its n-th occurrence on the other side. */
  private static List<Anchor> byOccurrence(List<?> before, List<?> after) {
    var unpaired = new HashMap<Object, Queue<Integer>>();
    for (int i = 0; i < after.size(); i++) {
      unpaired.computeIfAbsent(after.get(i), block -> new ArrayDeque<>(1)).add(i);
    }
    var anchors = new ArrayList<Anchor>();
    for (int i = 0; i < before.size(); i++) {
      Queue<Integer> candidates = unpaired.get(before.get(i));
      if (candidates != null && !candidates.isEmpty()) {
        anchors.add(new Anchor(i, candidates.remove()));
      }
    }
    return anchors;
  }

  /** Patience sorting. The old indexes ascend already, and no new index occurs twice. */
  private static List<Anchor> longestAscending(List<Anchor> anchors) {
    int[] topIndexes = new int[anchors.size()];
    int[] topAnchors = new int[anchors.size()];
    int[] predecessors = new int[anchors.size()];
    int piles = 0;
    for (int i = 0; i < anchors.size(); i++) {
      int pile = -Arrays.binarySearch(topIndexes, 0, piles, anchors.get(i).newIndex) - 1;
      topIndexes[pile] = anchors.get(i).newIndex;
      topAnchors[pile] = i;
      predecessors[i] = pile == 0 ? -1 : topAnchors[pile - 1];
      piles = Math.max(piles, pile + 1);
    }
    var chain = new ArrayDeque<Anchor>();
    for (int i = piles == 0 ? -1 : topAnchors[piles - 1]; i >= 0; i = predecessors[i]) {
      chain.addFirst(anchors.get(i));
    }
    return List.copyOf(chain);
  }
}
