package org.coaresfs.coares.register;

import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/**
 * A version of a strict register.
 *
 * @param number how many commits led to it
 * @param commit the random id of the last of them
 */
public record Version(long number, long commit) {
  /** The version of a register that nobody has written. */
  public static final Version NONE = new Version(0, 0);

  public static Version read(Decoder in) {
    return new Version(in.natural(), in.fixed64());
  }

  public void write(Encoder out) {
    out.varint(number).fixed64(commit);
  }
}
