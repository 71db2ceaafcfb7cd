package org.coaresfs.protocol;

import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/**
 * Orders the values of one register. No tag is ever used for two values.
 *
 * @param configuration the configuration that a strict put was made in; 0 in coverable registers
 * @param writer drawn at random, to part writers that chose the same counter
 */
public record Tag(long configuration, long counter, long writer) implements Comparable<Tag> {
  /** The tag of a register that nobody has written. */
  public static final Tag ZERO = new Tag(0, 0, 0);

  public boolean isAbove(Tag other) {
    return compareTo(other) > 0;
  }

  public Tag max(Tag other) {
    return isAbove(other) ? this : other;
  }

  @Override
  public int compareTo(Tag other) {
    int order = Long.compare(configuration, other.configuration);
    order = order != 0 ? order : Long.compare(counter, other.counter);
    return order != 0 ? order : Long.compareUnsigned(writer, other.writer);
  }

  public static Tag read(Decoder in) {
    return new Tag(in.natural(), in.natural(), in.fixed64());
  }

  public void write(Encoder out) {
    out.varint(configuration).varint(counter).fixed64(writer);
  }

  @Override
  public String toString() {
    return "(" + configuration + "," + counter + "," + Long.toHexString(writer) + ")";
  }
}
