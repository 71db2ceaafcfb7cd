package org.coaresfs.simulator.scenario;

import java.util.Map;
import java.util.TreeMap;

/** Counts what happened in runs, to show that they reach the cases that they are meant to. */
public final class Tally {
  private final Map<String, Long> counts = new TreeMap<>();

  public synchronized void add(String event, long count) {
    counts.merge(event, count, Long::sum);
  }

  public void add(String event) {
    add(event, 1);
  }

  public synchronized Map<String, Long> counts() {
    return new TreeMap<>(counts);
  }
}
