package org.coaresfs.bench.file;

import java.util.ArrayList;
import java.util.List;
import org.coaresfs.chunker.BlockDivider;
import org.coaresfs.protocol.codec.Bytes;

/**
 * The paper's three Rabin parameters.
 *
 * @param averageBytes the mean distance from the minimum length to a boundary. The paper sets it
 *     equal to the minimum, so read as the mean length it would make all blocks equally long, and
 *     an insertion would rewrite the rest of the file.
 */
public record RabinSizes(int minBytes, int averageBytes, int maxBytes) {
  public RabinSizes {
    if (minBytes < 1 || averageBytes < 1 || minBytes > maxBytes) {
      throw new IllegalArgumentException(
          "blocks of %d to %d bytes are impossible; use 1 <= minimum <= maximum"
              .formatted(minBytes, maxBytes));
    }
  }

  /** The paper's block division. The pieces share the content's array. */
  List<Piece> divide(Bytes content) {
    int meanBytes = (int) Math.min(maxBytes, (long) minBytes + averageBytes);
    BlockDivider divider = new BlockDivider(minBytes, meanBytes, maxBytes);
    List<Piece> pieces = new ArrayList<>();
    for (int from = 0; from < content.length(); ) {
      int rest = content.length() - from;
      int taken = divider.scan(content.array(), content.offset() + from, rest);
      int length = taken == BlockDivider.NO_BOUNDARY ? rest : taken;
      pieces.add(Piece.of(content.slice(from, length)));
      from += length;
    }
    return pieces;
  }
}
