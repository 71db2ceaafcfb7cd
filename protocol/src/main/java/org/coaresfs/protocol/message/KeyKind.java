package org.coaresfs.protocol.message;

/** The three ways to use a register. The order is part of the wire format. */
public enum KeyKind {
  STRICT,
  COVERABLE,
  WRITE_ONCE
}
