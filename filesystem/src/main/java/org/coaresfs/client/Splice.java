package org.coaresfs.client;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.coaresfs.fragmentation.content.ContentStore;
import org.coaresfs.fragmentation.content.Draft;
import org.coaresfs.fragmentation.index.Entries;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.fragmentation.merge.Edition;
import org.coaresfs.protocol.codec.Bytes;

/** One change to a base. The blocks at its ends are cut again, so that no splinters build up. */
record Splice(ContentStore contents, Version base, long offset, long removed, Bytes inserted)
    implements Staging {
  @Override
  public Edition into(Draft draft) throws IOException {
    List<Extent> head = slice(0, offset);
    List<Extent> tail = slice(offset + removed, base.size() - offset - removed);
    moveToDraft(head, head.size() - 1, draft);
    for (long next = 0; next < inserted.length(); next += SLICE_BYTES) {
      int length = (int) Math.min(SLICE_BYTES, inserted.length() - next);
      draft.append(inserted.slice((int) next, length).asBuffer());
    }
    moveToDraft(tail, 0, draft);
    Edition middle = Edition.of(draft.version());
    head.addAll(middle.extents());
    head.addAll(tail);
    return new Edition(middle.contentId(), head);
  }

  private List<Extent> slice(long from, long count) {
    var extents = new ArrayList<Extent>();
    Entries.slice(base.extents(), from, count).forEach(entry -> extents.add((Extent) entry));
    return extents;
  }

  private void moveToDraft(List<Extent> extents, int index, Draft draft) throws IOException {
    if (!extents.isEmpty() && !(extents.get(index) instanceof Extent.Hole)) {
      Extent extent = extents.remove(index);
      ByteBuffer bytes = ByteBuffer.allocate(Math.toIntExact(extent.length()));
      contents.read(List.of(extent), 0, bytes);
      draft.append(bytes.flip());
    }
  }
}
