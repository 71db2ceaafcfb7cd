package org.coaresfs.fragmentation.content;

import java.io.IOException;

/** Prevents a commit by failing, as when its writer has lost a lock. It may wait. */
@FunctionalInterface
public interface CommitCheck {
  CommitCheck NONE = () -> {};

  void run() throws IOException;
}
