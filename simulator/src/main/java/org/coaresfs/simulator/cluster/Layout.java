package org.coaresfs.simulator.cluster;

import java.util.List;
import java.util.stream.IntStream;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.simulator.time.Chance;

/** The members of a configuration, as letters, and its scheme. */
public record Layout(String members, Scheme scheme) {
  /** Any layout on that many nodes, leaning to those that survive a failure. */
  public static Layout random(Chance chance, int nodes) {
    int size = chance.percent(10) ? chance.between(1, nodes) : chance.between(3, nodes);
    int n = chance.percent(60) ? Math.min(size, 5) : chance.between(Math.min(size, 2), size);
    int k = n >= 3 && chance.percent(50) ? chance.between(2, Math.max(2, n - 2)) : 1;
    List<String> letters =
        IntStream.range(0, nodes).mapToObj(i -> Character.toString('a' + i)).toList();
    return new Layout(String.join("", chance.someOf(letters, size)), new Scheme(n, k));
  }
}
