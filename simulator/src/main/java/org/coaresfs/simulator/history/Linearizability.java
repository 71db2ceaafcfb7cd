package org.coaresfs.simulator.history;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Searches for a sequential order of the steps that respects real time and the register's
 * specification (Wing and Gong's search, remembering dead ends).
 */
final class Linearizability {
  private record Position(BitSet done, State state) {}

  private final List<Step> steps;
  private final boolean strict;
  private final Set<Position> deadEnds = new HashSet<>();
  private Position furthest = new Position(new BitSet(), State.INITIAL);

  /** If strict, a write changes the register only when its base is the current version. */
  Linearizability(List<Step> steps, boolean strict) {
    this.steps = steps;
    this.strict = strict;
  }

  void check() {
    if (!completes(new BitSet(), State.INITIAL)) {
      List<Step> stuck = candidates(furthest.done()).stream().map(steps::get).toList();
      throw new Violation(
          "linearizability", "none of " + stuck + " can follow " + furthest.state());
    }
  }

  private boolean completes(BitSet before, State state) {
    BitSet done = withObservations(before, state);
    if (done.cardinality() == steps.size()) {
      return true;
    }
    Position position = new Position(done, state);
    if (!deadEnds.add(position)) {
      return false;
    }
    if (done.cardinality() > furthest.done().cardinality()) {
      furthest = position;
    }
    for (int index : candidates(done)) {
      Step step = steps.get(index);
      if (step.changed() && (!strict || step.revised().equals(state.version()))) {
        BitSet next = (BitSet) done.clone();
        next.set(index);
        if (completes(next, step.state())) {
          return true;
        }
      }
    }
    return false;
  }

  /** An observation changes nothing, so taking it as early as it fits never loses an order. */
  private BitSet withObservations(BitSet before, State state) {
    BitSet done = (BitSet) before.clone();
    boolean progressed = true;
    while (progressed) {
      progressed = false;
      for (int index : candidates(done)) {
        Step step = steps.get(index);
        if (!step.changed() && step.state().equals(state) && !state.version().equals(step.base())) {
          done.set(index);
          progressed = true;
        }
      }
    }
    return done;
  }

  /** The steps that no other remaining step precedes. Steps are listed in order of invocation. */
  private List<Integer> candidates(BitSet done) {
    List<Integer> candidates = new ArrayList<>();
    long firstReturn = Step.NEVER;
    for (int i = done.nextClearBit(0); i < steps.size(); i = done.nextClearBit(i + 1)) {
      if (steps.get(i).invoked() > firstReturn) {
        break;
      }
      firstReturn = Math.min(firstReturn, steps.get(i).returned());
      candidates.add(i);
    }
    return candidates;
  }
}
