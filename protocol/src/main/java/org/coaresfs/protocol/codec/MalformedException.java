package org.coaresfs.protocol.codec;

/** Bytes that do not follow their format, or follow a version of it that is too new. */
public final class MalformedException extends RuntimeException {
  public MalformedException(String message) {
    super(message);
  }

  public MalformedException(String message, Throwable cause) {
    super(message, cause);
  }
}
