package org.coaresfs.protocol;

import java.security.SecureRandom;
import java.util.HexFormat;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/** The identity of one data directory, drawn at random. An emptied disk gets a new one. */
public record NodeId(long value) implements Comparable<NodeId> {
  /** Addresses whichever node listens, for a caller that knows only an address. */
  public static final NodeId ANY = new NodeId(0);

  /** A new identity, never {@link #ANY}. */
  public static NodeId random() {
    return new NodeId(new SecureRandom().nextLong() | 1);
  }

  /** Reads what {@link #toString} prints. */
  public static NodeId parse(String hex) {
    return new NodeId(HexFormat.fromHexDigitsToLong(hex));
  }

  public static NodeId read(Decoder in) {
    return new NodeId(in.fixed64());
  }

  public void write(Encoder out) {
    out.fixed64(value);
  }

  @Override
  public int compareTo(NodeId other) {
    return Long.compareUnsigned(value, other.value);
  }

  @Override
  public String toString() {
    return HexFormat.of().toHexDigits(value);
  }
}
