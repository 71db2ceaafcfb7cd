package org.coaresfs.chunker.merge;

import java.io.ByteArrayOutputStream;
import java.util.Comparator;
import java.util.List;

/** An edit as its author made it: the reference that merges are held to. */
record Splice(int position, int removed, byte[] inserted) {
  static byte[] apply(byte[] base, Splice... splices) {
    return apply(base, List.of(splices));
  }

  static byte[] apply(byte[] base, List<Splice> splices) {
    var result = new ByteArrayOutputStream();
    int done = 0;
    for (Splice splice :
        splices.stream()
            .sorted(Comparator.comparingInt(Splice::position).thenComparingInt(Splice::removed))
            .toList()) {
      result.write(base, done, splice.position - done);
      result.writeBytes(splice.inserted);
      done = splice.position + splice.removed;
    }
    result.write(base, done, base.length - done);
    return result.toByteArray();
  }
}
