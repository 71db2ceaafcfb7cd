package org.coaresfs.simulator.history;

/** A history or a file that breaks a promise. */
public final class Violation extends AssertionError {
  private final String property;

  public Violation(String property, String evidence) {
    super(property + " is violated: " + evidence);
    this.property = property;
  }

  /** The name of the broken promise, such as "linearizability". */
  public String property() {
    return property;
  }
}
