package org.coaresfs.fragmentation.merge;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.coaresfs.chunker.merge.BaseGoneException;
import org.coaresfs.chunker.merge.Content;
import org.coaresfs.fragmentation.content.ContentException;
import org.coaresfs.fragmentation.content.ContentStore;
import org.coaresfs.fragmentation.index.Extent;
import org.jspecify.annotations.Nullable;

/**
 * An edition as a merge reads it. Failures travel as {@link UncheckedIOException}. Owned by the
 * merging thread.
 */
final class EditionContent implements Content {
  private final ContentStore contents;
  private final List<Extent> extents;

  /** My version names the base's blocks wherever I left them alone, and nobody holds those. */
  private final boolean namesBaseBlocks;

  /** Where each extent starts, and then the size. */
  private final long[] offsets;

  /** A merge goes over a block many times in small steps, so the last one is kept whole. */
  private int loadedIndex = -1;

  private byte[] loaded = new byte[0];

  private final @Nullable BaseBytes copy;

  EditionContent(ContentStore contents, Edition edition, boolean namesBaseBlocks) {
    this(contents, edition, namesBaseBlocks, null);
  }

  /** With a copy, it asks the nodes for nothing. */
  EditionContent(
      ContentStore contents, Edition edition, boolean namesBaseBlocks, @Nullable BaseBytes copy) {
    this.copy = copy;
    this.contents = contents;
    this.extents = edition.extents();
    this.namesBaseBlocks = namesBaseBlocks;
    this.offsets = new long[extents.size() + 1];
    for (int i = 0; i < extents.size(); i++) {
      offsets[i + 1] = offsets[i] + extents.get(i).length();
    }
  }

  @Override
  public List<Block> blocks() {
    return extents.stream().map(extent -> new Block(extent, extent.length())).toList();
  }

  @Override
  public long size() {
    return offsets[extents.size()];
  }

  @Override
  public byte[] read(long position, int length) {
    byte[] bytes = new byte[length];
    for (int done = 0, i = indexAt(position); done < length; i++) {
      long from = position + done - offsets[i];
      int count = (int) Math.min(length - done, extents.get(i).length() - from);
      if (!(extents.get(i) instanceof Extent.Hole)) {
        System.arraycopy(load(i), (int) from, bytes, done, count);
      }
      done += count;
    }
    return bytes;
  }

  /** The extents that hold the bytes from {@code start} up to {@code end}. */
  List<Extent> slice(long start, long end) {
    var slices = new ArrayList<Extent>();
    long position = start;
    for (int i = indexAt(start); position < end; i++) {
      long count = Math.min(end, offsets[i + 1]) - position;
      slices.add(extents.get(i).slice(position - offsets[i], count));
      position += count;
    }
    return slices;
  }

  private int indexAt(long position) {
    int found = Arrays.binarySearch(offsets, position);
    return found >= 0 ? found : -found - 2;
  }

  private byte[] load(int index) {
    if (index != loadedIndex) {
      ByteBuffer buffer = ByteBuffer.allocate(Math.toIntExact(extents.get(index).length()));
      try {
        if (copy == null) {
          contents.read(List.of(extents.get(index)), 0, buffer);
        } else {
          copy.read(offsets[index], buffer);
        }
      } catch (IOException e) {
        throw namesBaseBlocks && isCollected(e)
            ? new BaseGoneException(e)
            : new UncheckedIOException(e);
      }
      loaded = buffer.array();
      loadedIndex = index;
    }
    return loaded;
  }

  static boolean isCollected(IOException failure) {
    return failure instanceof ContentException content
        && content.reason() == ContentException.Reason.MISSING_BLOCK;
  }
}
