package org.coaresfs.coares.register;

import org.coaresfs.protocol.codec.Bytes;

/** What a strict register holds, as its callers see it. */
public record Versioned(Version version, Bytes payload) {
  /** What a register holds before its first commit. */
  public static final Versioned ABSENT = new Versioned(Version.NONE, Bytes.EMPTY);
}
