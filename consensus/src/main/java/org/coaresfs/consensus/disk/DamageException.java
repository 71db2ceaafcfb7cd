package org.coaresfs.consensus.disk;

import java.io.IOException;
import java.nio.channels.ClosedByInterruptException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** A file does not hold what was written to it, or cannot be read. */
public final class DamageException extends IOException {
  DamageException(Path file, String how) {
    super(file + " is damaged: " + how);
  }

  DamageException(String what, Throwable cause) {
    super(what, cause);
  }

  /** A failed read as damage, unless it says nothing about the disk. */
  static IOException whileReading(Path file, IOException failure) {
    if (failure instanceof DamageException
        || failure instanceof AccessDeniedException
        || failure instanceof ClosedByInterruptException
        || String.valueOf(failure.getMessage()).contains("Too many open files")) {
      return failure;
    }
    return new DamageException(
        file
            + (failure instanceof NoSuchFileException
                ? " is missing"
                : " cannot be read: " + failure.getMessage()),
        failure);
  }
}
