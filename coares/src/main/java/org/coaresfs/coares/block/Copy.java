package org.coaresfs.coares.block;

import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.Member;

/** A place where a configuration puts a fragment of a block, and what its node says of it. */
public record Copy(Member node, FragmentId fragment, State state) {
  /** The node's answer. The order is part of the format of file maps. */
  public enum State {
    HELD,
    MISSING,
    NO_ANSWER
  }
}
