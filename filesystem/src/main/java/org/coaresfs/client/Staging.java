package org.coaresfs.client;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.coaresfs.fragmentation.content.Draft;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.fragmentation.merge.Edition;

/** A way to store a caller's content, whose new blocks the draft then holds. */
interface Staging {
  int SLICE_BYTES = 1 << 20;

  Edition into(Draft draft) throws IOException;

  static Staging of(InputStream content) {
    return draft -> {
      byte[] slice = new byte[SLICE_BYTES];
      for (int count; (count = content.readNBytes(slice, 0, slice.length)) > 0; ) {
        draft.append(ByteBuffer.wrap(slice, 0, count));
      }
      return Edition.of(draft.version());
    };
  }

  static Staging of(byte[] content) {
    return draft -> append(draft, content, 0, content.length);
  }

  /** Keeps the base's blocks at both ends, as far as the bytes are equal, and cuts the middle. */
  static Staging ofChanges(Version base, byte[] before, byte[] after) {
    return draft -> {
      List<Extent> old = base.extents();
      int head = 0;
      int start = 0;
      // The last block ended with the file, not at a cut, so it cannot be followed.
      while (head < old.size() - 1 && same(before, start, after, start, old.get(head))) {
        start += (int) old.get(head++).length();
      }
      int tail = old.size();
      int growth = after.length - before.length;
      int end = after.length;
      while (tail > head) {
        Extent extent = old.get(tail - 1);
        int from = end - (int) extent.length();
        if (from < start || !same(before, from - growth, after, from, extent)) {
          break;
        }
        end = from;
        tail--;
      }
      Edition middle = append(draft, after, start, end);
      var extents = new ArrayList<>(old.subList(0, head));
      extents.addAll(middle.extents());
      extents.addAll(old.subList(tail, old.size()));
      return new Edition(middle.contentId(), extents);
    };
  }

  private static boolean same(byte[] before, int from, byte[] after, int at, Extent extent) {
    int length = (int) extent.length();
    return length <= after.length - at
        && Arrays.equals(before, from, from + length, after, at, at + length);
  }

  private static Edition append(Draft draft, byte[] content, int start, int end)
      throws IOException {
    for (long next = start; next < end; next += SLICE_BYTES) {
      draft.append(ByteBuffer.wrap(content, (int) next, (int) Math.min(SLICE_BYTES, end - next)));
    }
    return Edition.of(draft.version());
  }
}
