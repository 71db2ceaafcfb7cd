package org.coaresfs.client;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import org.coaresfs.chunker.BlockDivider;
import org.coaresfs.chunker.merge.Division;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.codec.Bytes;

/** Where a local copy of earlier content has blocks, or parts of them. Owned by one thread. */
final class KnownBlocks {
  private static final int READ_BYTES = 8 << 20;

  /** Bounds the search among the parts of one block. A part left out is fetched. */
  private static final int MAX_PARTS_PER_BLOCK = 64;

  /** The local copy. */
  interface Source {
    ByteBuffer read(long position, int length) throws IOException;
  }

  private record Part(Extent.Stored extent, long position) {
    boolean contains(Extent.Stored wanted) {
      return extent.offset() <= wanted.offset()
          && wanted.offset() + wanted.length() <= extent.offset() + extent.length();
    }
  }

  private final Source source;
  private final Map<BlockId, List<Part>> parts = new HashMap<>();

  KnownBlocks(Source source) {
    this.source = source;
  }

  /** The local copy is this version. */
  void add(Version version) {
    long position = 0;
    for (Extent extent : version.extents()) {
      if (extent instanceof Extent.Stored stored) {
        add(stored, position);
      }
      position += extent.length();
    }
  }

  /** Cuts the local copy as a writer would, and hashes the blocks. */
  void discover(long size, Division sizes) throws IOException {
    var divider = new BlockDivider(sizes.minBytes(), sizes.averageBytes(), sizes.maxBytes());
    long position = 0;
    while (position < size) {
      // Longer than any block, so each round ends at least one.
      ByteBuffer window = source.read(position, (int) Math.min(READ_BYTES, size - position));
      boolean isLast = position + window.remaining() == size;
      Bytes rest =
          Bytes.wrap(window.array(), window.arrayOffset() + window.position(), window.remaining());
      while (!rest.isEmpty()) {
        divider.reset();
        int taken = divider.scan(rest.array(), rest.offset(), rest.length());
        if (taken == BlockDivider.NO_BOUNDARY && !isLast) {
          break;
        }
        int length = taken == BlockDivider.NO_BOUNDARY ? rest.length() : taken;
        add(Extent.Stored.whole(BlockId.of(rest.slice(0, length)), length), position);
        rest = rest.slice(length, rest.length() - length);
        position += length;
      }
    }
  }

  boolean covers(List<Extent> extents) {
    return extents.stream()
        .allMatch(extent -> !(extent instanceof Extent.Stored stored) || find(stored).isPresent());
  }

  Optional<ByteBuffer> read(Extent.Stored wanted) throws IOException {
    OptionalLong position = find(wanted);
    return position.isPresent()
        ? Optional.of(source.read(position.getAsLong(), (int) wanted.length()))
        : Optional.empty();
  }

  private OptionalLong find(Extent.Stored wanted) {
    return parts.getOrDefault(wanted.block(), List.of()).stream()
        .filter(part -> part.contains(wanted))
        .mapToLong(part -> part.position + wanted.offset() - part.extent.offset())
        .findFirst();
  }

  private void add(Extent.Stored extent, long position) {
    List<Part> known = parts.computeIfAbsent(extent.block(), block -> new ArrayList<>(1));
    if (known.size() < MAX_PARTS_PER_BLOCK) {
      known.add(new Part(extent, position));
    }
  }
}
