package org.coaresfs.bench.file;

import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.coaresfs.chunker.BlockMatching;
import org.coaresfs.chunker.Match;

/** What one block's data becomes, and the new blocks that follow it. */
record BlockUpdate(Piece data, List<Piece> inserted) {
  /**
   * The paper's block matching. A deleted block stays in the list, empty, and takes no part.
   *
   * @param list the data of the linked blocks, from the genesis block on
   * @return the updates by their block's position in that list
   */
  static SortedMap<Integer, BlockUpdate> between(List<Piece> list, List<Piece> wanted) {
    List<Integer> live =
        IntStream.range(0, list.size()).filter(i -> !list.get(i).data().isEmpty()).boxed().toList();
    List<Match> matches =
        BlockMatching.match(
            live.stream().map(i -> list.get(i).hash()).toList(),
            wanted.stream().map(Piece::hash).toList());
    SortedMap<Integer, BlockUpdate> updates = new TreeMap<>();
    for (Match match : matches) {
      List<Integer> old = live.subList(match.oldFrom(), match.oldTo());
      List<Piece> fresh = wanted.subList(match.newFrom(), match.newTo());
      switch (match.status()) {
        case EQUAL -> {}
        case MODIFIED -> {
          for (int i = 0; i < old.size(); i++) {
            updates.put(old.get(i), new BlockUpdate(fresh.get(i), List.of()));
          }
        }
        case DELETED -> old.forEach(i -> updates.put(i, new BlockUpdate(Piece.EMPTY, List.of())));
        case INSERTED -> {
          int before = match.oldFrom() == 0 ? 0 : live.get(match.oldFrom() - 1);
          BlockUpdate modified = updates.get(before);
          updates.put(
              before,
              new BlockUpdate(modified == null ? list.get(before) : modified.data(), fresh));
        }
      }
    }
    return updates;
  }
}
