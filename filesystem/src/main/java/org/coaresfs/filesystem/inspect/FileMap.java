package org.coaresfs.filesystem.inspect;

import java.util.List;
import java.util.Optional;
import org.coaresfs.coares.block.Copy;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.Scheme;

/**
 * One page of the account of where a committed version of a file is stored.
 *
 * @param version how many commits led to it
 * @param nextScheme that of a pending configuration
 * @param genesisNodes where the genesis block belongs
 * @param pieces stretches of the file that follow one another; none only at its end
 */
public record FileMap(
    long inode,
    long version,
    long size,
    Scheme scheme,
    Optional<Scheme> nextScheme,
    List<Member> genesisNodes,
    List<Piece> pieces) {
  /** Where a stretch's bytes are. The order is part of the format. */
  public enum Kind {
    BLOCK,
    INLINE,
    HOLE
  }

  /** A stretch of the file. Only one of kind {@code BLOCK} has a block. */
  public record Piece(long offset, long length, Kind kind, Optional<Block> block) {}

  /** A data block of so many bytes, of which a piece may use only some. */
  public record Block(BlockId id, int bytes, List<Copy> copies) {}

  /** Names the page that begins at an offset of one version. */
  public record Cursor(long inode, long version, long offset) {}

  /** Where the next page begins, unless this is the last. */
  public Optional<Cursor> next() {
    if (pieces.isEmpty()) {
      return Optional.empty();
    }
    Piece last = pieces.get(pieces.size() - 1);
    long end = last.offset() + last.length();
    return end < size ? Optional.of(new Cursor(inode, version, end)) : Optional.empty();
  }

  FileMap firstHalf() {
    return new FileMap(
        inode,
        version,
        size,
        scheme,
        nextScheme,
        genesisNodes,
        pieces.subList(0, pieces.size() / 2));
  }
}
