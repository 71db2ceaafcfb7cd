package org.coaresfs.protocol;

import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/**
 * A node and where to find it. Another node at the same address refuses calls meant for this one.
 */
public record Member(NodeId id, Address address) {
  /** Whichever node listens at the address. */
  public static Member at(Address address) {
    return new Member(NodeId.ANY, address);
  }

  public static Member read(Decoder in) {
    return new Member(NodeId.read(in), Address.read(in));
  }

  public void write(Encoder out) {
    id.write(out);
    address.write(out);
  }

  @Override
  public String toString() {
    return address.toString();
  }
}
