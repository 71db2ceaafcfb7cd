package org.coaresfs.coares.dap;

import org.coaresfs.protocol.Tag;
import org.coaresfs.protocol.codec.Bytes;

/** The paper's tag-value pair. */
public record TaggedValue(Tag tag, Bytes value) {
  /** What a register holds before its first write. */
  public static final TaggedValue INITIAL = new TaggedValue(Tag.ZERO, Bytes.EMPTY);

  public TaggedValue max(TaggedValue other) {
    return other.tag.isAbove(tag) ? other : this;
  }
}
