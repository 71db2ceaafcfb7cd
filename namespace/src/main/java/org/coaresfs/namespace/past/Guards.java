package org.coaresfs.namespace.past;

import java.util.List;
import org.coaresfs.namespace.names.Access;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/**
 * Who could reach a name at some moment.
 *
 * @param directory the one that held it
 * @param above those further up that not everyone could search
 */
public record Guards(Access directory, List<Access> above) {
  public static final int MAX_ABOVE = 16;

  public static Guards read(Decoder in) {
    return new Guards(Access.read(in), in.list(MAX_ABOVE, Access::read));
  }

  public void write(Encoder out) {
    directory.write(out);
    out.list(above, Access::write);
  }
}
