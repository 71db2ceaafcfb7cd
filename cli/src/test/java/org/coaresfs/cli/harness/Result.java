package org.coaresfs.cli.harness;

import static org.assertj.core.api.Assertions.assertThat;

/** How a process ended, and what it printed. */
public record Result(String command, int exitCode, String out, String err) {
  /** Asserts exit code 0, and returns standard output without its last line end. */
  public String succeeded() {
    assertThat(exitCode).as("%s%n%s%s", command, out, err).isZero();
    return out.stripTrailing();
  }

  /** Asserts the exit code and exactly one line of error, which holds all the parts. */
  public void refused(int expectedCode, String... parts) {
    assertThat(exitCode).as("%s%n%s%s", command, out, err).isEqualTo(expectedCode);
    assertThat(out).as("standard output of %s", command).isEmpty();
    assertThat(err)
        .hasLineCount(1)
        .startsWith("coaresfs: ")
        .doesNotContain("Exception")
        .contains(parts);
  }
}
