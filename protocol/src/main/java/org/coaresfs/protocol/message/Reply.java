package org.coaresfs.protocol.message;

import java.util.List;
import java.util.Optional;
import org.coaresfs.protocol.Fragment;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.Tag;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;

/** A node's answer. Whatever state it reports or changes is synced before it is sent. */
public sealed interface Reply {
  /** The request was carried out. */
  record Done() implements Reply {}

  /** The node is in a newer view than the request, which it did not serve. */
  record Stale(View view) implements Reply {}

  /** The node must learn the request's view first. */
  record Behind() implements Reply {}

  /** Who the node is, and its view if it is in a volume. */
  record Description(NodeId id, Optional<View> view) implements Reply {}

  /** The size of the node's disk, what blocks may still take of it, and what they take now. */
  record SpaceReport(long totalBytes, long freeBytes, long usedBytes) implements Reply {}

  /** An answer in the service's own format. */
  record ServiceReply(Bytes payload) implements Reply {}

  /** A claim or a put came too late: the node has this higher claim or tag. */
  record Refused(Tag higher) implements Reply {}

  /** A strict register's tag. The value is left out for {@link Tag#ZERO} and for the cached tag. */
  record StrictState(Tag tag, Optional<Bytes> value) implements Reply {}

  /** The paper's List, and the highest tag that the node has dropped from it. */
  record Elements(List<Element> elements, Tag dropped) implements Reply {}

  /** An entry of the List. The element is left out at the caller's own tag. */
  record Element(Tag tag, Optional<Fragment> element) {}

  /** For each fragment asked about, whether the node holds it. */
  record Held(List<Boolean> held) implements Reply {}

  /** The range that was asked for, checked against the stored checksums. */
  record FragmentData(Fragment fragment) implements Reply {}

  /** The node does not hold the fragment. */
  record Missing() implements Reply {}

  /** Register keys or block ids, ascending. */
  record Keys(List<Bytes> keys) implements Reply {}
}
