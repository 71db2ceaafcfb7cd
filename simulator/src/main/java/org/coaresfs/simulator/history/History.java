package org.coaresfs.simulator.history;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The operations on one register, in real-time order. The simulation's running thread owns it. */
public final class History {
  private final String register;
  private final List<Operation> operations = new ArrayList<>();
  private long clock;

  public History(String register) {
    this.register = register;
  }

  /** An operation that was invoked. If no answer is recorded, it may or may not take effect. */
  public final class Operation {
    private final String client;
    private final long invoked = ++clock;
    private final @Nullable Version base;
    private final String value;
    private @Nullable Step answered;

    private Operation(String client, @Nullable Version base, String value) {
      this.client = client;
      this.base = base;
      this.value = value;
      operations.add(this);
    }

    /** Records the answer to a read, or {@code unchg}. */
    public void saw(State state) {
      answered = new Step(client, invoked, ++clock, base, false, state);
    }

    /** Records {@code chg}. */
    public void changedTo(Version version) {
      answered = new Step(client, invoked, ++clock, base, true, new State(version, value));
    }
  }

  public Operation read(String client) {
    return new Operation(client, null, "");
  }

  public Operation write(String client, Version base, String value) {
    return new Operation(client, base, value);
  }

  /** Holds the history to a linearizable compare-and-set register, and to coverability. */
  public void checkStrict() {
    check(true);
  }

  /** Holds the history to a linearizable read/write register, and to coverability. */
  public void checkCoverable() {
    check(false);
  }

  private void check(boolean strict) {
    List<Step> steps = steps();
    try {
      Coverability.check(steps);
      new Linearizability(steps, strict).check();
    } catch (Violation violation) {
      String listing = steps.stream().map(Step::toString).collect(Collectors.joining("\n  "));
      violation.addSuppressed(new AssertionError("history of " + register + ":\n  " + listing));
      throw violation;
    }
  }

  /**
   * Completes the history. Every answer reveals the value it rests on, so an unanswered write took
   * effect if its value was seen, and can be left out if it was not.
   */
  private List<Step> steps() {
    Map<String, State> seen = new HashMap<>();
    for (Operation operation : operations) {
      if (operation.answered != null) {
        seen.putIfAbsent(operation.answered.state().value(), operation.answered.state());
      }
    }
    List<Step> steps = new ArrayList<>();
    for (Operation operation : operations) {
      State produced = operation.base == null ? null : seen.get(operation.value);
      if (operation.answered != null) {
        steps.add(operation.answered);
      } else if (produced != null) {
        steps.add(
            new Step(
                operation.client, operation.invoked, Step.NEVER, operation.base, true, produced));
      }
    }
    return steps;
  }
}
