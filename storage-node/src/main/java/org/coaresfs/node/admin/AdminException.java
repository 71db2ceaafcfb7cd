package org.coaresfs.node.admin;

/** A command failed. The message is one line that names the cause and the cure. */
public final class AdminException extends RuntimeException {
  /** Why a command failed, which decides the exit code. */
  public enum Kind {
    /** The command could not be carried out. */
    FAILED,
    /** The command made no sense. */
    USAGE,
    /** Another administrator's change came first. */
    CONFLICT
  }

  private final Kind kind;

  public AdminException(Kind kind, String message) {
    super(message);
    this.kind = kind;
  }

  public static AdminException failed(String message) {
    return new AdminException(Kind.FAILED, message);
  }

  public static AdminException usage(String message) {
    return new AdminException(Kind.USAGE, message);
  }

  public Kind kind() {
    return kind;
  }
}
