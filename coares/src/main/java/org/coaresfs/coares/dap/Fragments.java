package org.coaresfs.coares.dap;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.coaresfs.coares.erasure.ErasureCode;
import org.coaresfs.protocol.Fragment;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.codec.Bytes;

/** Turns a value into what each node of its group holds, and back. */
public final class Fragments {
  private Fragments() {}

  /** The fragment for each position of the group. */
  public static List<Fragment> encode(Scheme scheme, Bytes value) {
    if (scheme.isReplicated()) {
      return Collections.nCopies(scheme.n(), new Fragment(value.length(), value));
    }
    byte[][] coded =
        ErasureCode.of(scheme.k(), scheme.n() - scheme.k())
            .encode(value.array(), value.offset(), value.length());
    return Arrays.stream(coded)
        .map(data -> new Fragment(value.length(), Bytes.wrap(data)))
        .toList();
  }

  /** The value, from at least k fragments of it by their index. */
  public static Bytes decode(int k, Map<Integer, Fragment> fragments) {
    Fragment any = fragments.values().iterator().next();
    if (k == 1) {
      return any.data();
    }
    if (Collections.max(fragments.keySet()) < k) {
      return concatenate(fragments, any.valueLength());
    }
    // A parity fragment does not depend on how many others there are.
    int n = Collections.max(fragments.keySet()) + 1;
    byte[][] coded = new byte[n][];
    fragments.forEach((index, fragment) -> coded[index] = fragment.data().compact().array());
    return Bytes.wrap(ErasureCode.of(k, n - k).decode(coded, any.valueLength()));
  }

  private static Bytes concatenate(Map<Integer, Fragment> data, int valueLength) {
    ByteBuffer value = ByteBuffer.allocate(valueLength);
    for (Fragment fragment : new TreeMap<>(data).values()) {
      value.put(
          fragment.data().array(),
          fragment.data().offset(),
          Math.min(value.remaining(), fragment.data().length()));
    }
    return Bytes.wrap(value.array());
  }
}
