package org.coaresfs.fragmentation.content;

import java.io.IOException;

/** Knows of the clients of the first release, which take no notice of an announced emptying. */
@FunctionalInterface
public interface FirstRelease {
  /** Whether one is known to use the volume. It may wait briefly. */
  boolean hasClient() throws IOException;
}
