package org.coaresfs.filesystem.past;

import java.io.IOException;
import org.coaresfs.namespace.names.Access;

/** Says what the user who asks may do, by a mode and its owners. */
public interface Viewer {
  int READ = 4;
  int SEARCH = 1;

  /** The superuser, and the Java API, which checks no modes. */
  Viewer ANY = (access, wanted) -> true;

  /** Whether the user has all of the wanted permissions. */
  boolean may(Access access, int wanted) throws IOException;
}
