package org.coaresfs.protocol;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/** One entry of the configuration sequence. An index is never used twice, even if abandoned. */
public record Configuration(long index, List<Member> members, Scheme scheme) {
  public static final int MAX_MEMBERS = 256;

  public Configuration {
    members = List.copyOf(members);
    if (members.size() < scheme.n()) {
      throw new IllegalArgumentException(
          "%s needs %d nodes, but there would be %d; add nodes or choose a smaller scheme"
              .formatted(scheme, scheme.n(), members.size()));
    }
    if (members.size() > MAX_MEMBERS) {
      throw new IllegalArgumentException("a volume has at most " + MAX_MEMBERS + " nodes");
    }
    Set<NodeId> seen = new HashSet<>();
    for (Member member : members) {
      if (!seen.add(member.id())) {
        throw new IllegalArgumentException(
            "node " + member + " is named twice; name each node once");
      }
    }
  }

  public boolean contains(NodeId node) {
    return members.stream().anyMatch(member -> member.id().equals(node));
  }

  /** Whether the two differ in nothing but their index and the order of their members. */
  public boolean sameLayout(Configuration other) {
    return scheme.equals(other.scheme) && Set.copyOf(members).equals(Set.copyOf(other.members));
  }

  public static Configuration read(Decoder in) {
    return new Configuration(in.natural(), in.list(MAX_MEMBERS, Member::read), Scheme.read(in));
  }

  public void write(Encoder out) {
    out.varint(index).list(members, Member::write);
    scheme.write(out);
  }
}
