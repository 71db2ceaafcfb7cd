package org.coaresfs.node.snapshot;

import java.util.List;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.Tag;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;

/** The calls of a snapshot's driver, and a node's answers. Each may be delivered twice or late. */
sealed interface CutMessage {
  /**
   * Has the node copy its registers, and stop puts until it leaves this view. Gets {@link
   * Standing}, or {@link Gone} if the node is in a later one.
   *
   * @param patienceMillis how long a put may wait before the node gives the copy up
   */
  record Stand(long attempt, int patienceMillis, View view) implements CutMessage {
    static final int MAX_PATIENCE_MILLIS = 2000;
  }

  /** Gets {@link Tags} from the copy, or {@link Gone}. */
  record ReadTags(long ticket, List<RegisterKey> keys) implements CutMessage {}

  /** Gets {@link Payloads} for one or more of the first keys, or {@link Gone}. */
  record ReadPayloads(long ticket, List<RegisterKey> keys) implements CutMessage {}

  /** Drops the copy. Gets {@link Gone}. */
  record Release(long attempt) implements CutMessage {}

  /** The node draws the ticket, so a copy that a late {@link Stand} makes anew is never read. */
  record Standing(long ticket) implements CutMessage {}

  record Tags(List<Tag> tags) implements CutMessage {}

  record Payloads(List<Bytes> payloads) implements CutMessage {}

  /** The node has no such copy. */
  record Gone() implements CutMessage {}
}
