package org.coaresfs.simulator.network;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** Holds back the messages that match, for a script to deliver late or never. */
public final class Gate {
  private final Predicate<Call> matches;
  private final List<Runnable> held = new ArrayList<>();
  private boolean closed = true;

  Gate(Predicate<Call> matches) {
    this.matches = matches;
  }

  boolean holds(Call call, Runnable delivery) {
    return closed && matches.test(call) && held.add(delivery);
  }

  /** How many messages wait here. */
  public int waiting() {
    return held.size();
  }

  /** Lets later messages pass, and keeps those already held. */
  public void stopHolding() {
    closed = false;
  }

  /** Sends on what was held, and lets later messages pass. */
  public void open() {
    closed = false;
    held.forEach(Runnable::run);
    held.clear();
  }
}
