package org.coaresfs.fragmentation.blocks;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.coaresfs.fragmentation.index.Entry;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.protocol.BlockSizes;
import org.coaresfs.protocol.codec.Bytes;

/** Moves inline data into blocks, the small pieces side by side. Owned by one thread. */
final class Packer {
  /** Where an inline extent stands. */
  private record Place(List<Entry> list, int index, Bytes bytes) {}

  private final int packBytes;
  private final Function<Bytes, Extent.Stored> store;
  private final List<Place> waiting = new ArrayList<>();
  private int waitingBytes;

  Packer(int packBytes, Function<Bytes, Extent.Stored> store) {
    this.packBytes = packBytes;
    this.store = store;
  }

  /** The same lists, with stored extents in place of the inline ones. */
  List<List<Entry>> pack(List<List<Entry>> lists) {
    List<List<Entry>> packed = new ArrayList<>();
    for (List<Entry> original : lists) {
      List<Entry> list = new ArrayList<>();
      packed.add(list);
      for (Entry entry : original) {
        if (entry instanceof Extent.Inline inline) {
          add(inline.bytes(), list);
        } else {
          list.add(entry);
        }
      }
    }
    flush();
    return packed;
  }

  private void add(Bytes bytes, List<Entry> list) {
    if (bytes.length() > packBytes / 4) {
      for (int at = 0; at < bytes.length(); at += BlockSizes.LIMIT_BYTES) {
        int count = Math.min(BlockSizes.LIMIT_BYTES, bytes.length() - at);
        list.add(store.apply(bytes.slice(at, count)));
      }
      return;
    }
    if (waitingBytes + bytes.length() > packBytes) {
      flush();
    }
    waiting.add(new Place(list, list.size(), bytes));
    waitingBytes += bytes.length();
    list.add(new Extent.Inline(bytes));
  }

  private void flush() {
    if (waiting.isEmpty()) {
      return;
    }
    ByteBuffer block = ByteBuffer.allocate(waitingBytes);
    waiting.forEach(place -> block.put(place.bytes().asBuffer()));
    Extent.Stored whole = store.apply(Bytes.wrap(block.array()));
    int offset = 0;
    for (Place place : waiting) {
      place.list().set(place.index(), whole.slice(offset, place.bytes().length()));
      offset += place.bytes().length();
    }
    waiting.clear();
    waitingBytes = 0;
  }
}
