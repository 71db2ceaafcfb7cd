package org.coaresfs.cli.process;

import org.jspecify.annotations.Nullable;

/** Ends a command with one line that names the cause and the cure, and with an exit code. */
public final class Failure extends RuntimeException {
  public static final int FAILED = 1;
  public static final int USAGE = 2;
  public static final int CONFLICT = 3;

  private final int exitCode;

  Failure(int exitCode, String message, @Nullable Throwable cause) {
    super(message, cause);
    this.exitCode = exitCode;
  }

  public Failure(String message) {
    this(FAILED, message, null);
  }

  public Failure(String message, Throwable cause) {
    this(FAILED, message, cause);
  }

  /** The command line asks for something that could never work. */
  public static Failure usage(String message) {
    return new Failure(USAGE, message, null);
  }

  /** Somebody else changed the same part of a file first. */
  public static Failure conflict(String message) {
    return new Failure(CONFLICT, message, null);
  }

  int exitCode() {
    return exitCode;
  }
}
