package org.coaresfs.fragmentation.content;

import java.io.IOException;

/** A program that holds locks, on whichever files. What it changes meanwhile relies on them. */
public interface LockHolder {
  /** Whether it still holds any, as far as is known. It does not wait. */
  boolean isHolding();

  /** Whether it gave them all up while they were still good. It does not wait. */
  boolean hasReleased();

  /** Whether they ended against its will. It may ask the consensus group. */
  boolean hasLost() throws IOException;

  /** The highest fence of the files that it has locked. Its commits pass that on to other files. */
  long fence();
}
