package org.coaresfs.coares.register;

import java.util.List;
import org.coaresfs.coares.block.BlockHold;
import org.coaresfs.protocol.codec.Bytes;

/**
 * One proposed change to a strict register. However often it is submitted, it is applied at most
 * once. After a failure, submit it again to learn its outcome before preparing another on the same
 * handle.
 */
public final class Commit {
  private final Version base;
  private final Version version;
  private final Bytes payload;
  private final List<BlockHold> holds;
  private volatile boolean sent;

  Commit(Version base, long id, Bytes payload, List<BlockHold> holds) {
    if (payload.length() > StrictValue.MAX_PAYLOAD_BYTES) {
      throw new IllegalArgumentException(
          "a register holds at most "
              + StrictValue.MAX_PAYLOAD_BYTES
              + " bytes, not "
              + payload.length());
    }
    this.base = base;
    this.version = new Version(base.number() + 1, id);
    this.payload = payload;
    this.holds = List.copyOf(holds);
  }

  public Version base() {
    return base;
  }

  /** The version that it makes if it is applied. */
  public Version version() {
    return version;
  }

  public Bytes payload() {
    return payload;
  }

  /** Whether a put has carried it. Until one has, it has certainly not been applied. */
  public boolean wasSent() {
    return sent;
  }

  void markSent() {
    sent = true;
  }

  List<BlockHold> holds() {
    return holds;
  }
}
