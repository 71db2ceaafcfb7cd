package org.coaresfs.filesystem.past;

import java.io.IOException;
import java.util.HashSet;
import java.util.Set;
import org.coaresfs.namespace.names.Access;
import org.coaresfs.namespace.names.Attributes;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.past.Guards;
import org.coaresfs.namespace.past.KeptVersion;
import org.coaresfs.namespace.past.Tenure;
import org.jspecify.annotations.Nullable;

/** What one viewer may see of history, from one directory that the viewer has reached. */
final class Sight {
  private static final int MAX_DEPTH = 4096;
  private static final int OWNER_READS = 0400;

  final Records records;
  private final Viewer viewer;
  private final InodeId start;
  private volatile @Nullable Set<Access> passed;

  Sight(Records records, Viewer viewer, InodeId start) {
    this.records = records;
    this.viewer = viewer;
    this.start = start;
  }

  /** Whether the viewer could get to a name that had these directories above it. */
  boolean reaches(Guards guards) throws IOException {
    for (Access above : guards.above()) {
      if (!viewer.may(above, Viewer.SEARCH) && !passed().contains(above)) {
        return false;
      }
    }
    return viewer.may(guards.directory(), Viewer.SEARCH);
  }

  boolean reaches(Tenure tenure) throws IOException {
    return tenure.end().isEmpty() || reaches(tenure.end().get().guards());
  }

  /** Whether the viewer could have found the name without knowing it. */
  boolean finds(Tenure tenure) throws IOException {
    return tenure.end().isEmpty()
        || (reaches(tenure) && viewer.may(tenure.end().get().guards().directory(), Viewer.READ));
  }

  boolean searches(Attributes directory) throws IOException {
    return viewer.may(directory.access(), Viewer.SEARCH) || owns(directory);
  }

  boolean reads(Attributes inode) throws IOException {
    return viewer.may(inode.access(), Viewer.READ) || owns(inode);
  }

  /** The guards are those of one name, and another user may have linked the file in private. */
  boolean reads(KeptVersion version) throws IOException {
    Attributes file = version.attributes();
    return (file.links() > 1 && owns(file)) || (reads(file) && reaches(version.guards()));
  }

  /** Whether the viewer could get to the place where the inode is, or was last. */
  boolean reachesNow(Attributes inode) throws IOException {
    Attributes at = inode;
    for (int depth = 0; depth < MAX_DEPTH && !at.id().equals(InodeId.ROOT); depth++) {
      at = records.attributes(at.parent());
      if (!searches(at) && !passed().contains(at.access())) {
        return false;
      }
    }
    return true;
  }

  /** An owner could have changed the mode. */
  boolean owns(Attributes inode) throws IOException {
    return viewer.may(new Access(OWNER_READS, inode.access().uid(), 0), Viewer.READ);
  }

  /** The directories above the start do not stop a viewer who is in it, as on a mount of it. */
  private Set<Access> passed() throws IOException {
    Set<Access> known = passed;
    if (known == null) {
      known = new HashSet<>();
      Attributes at = records.attributes(start);
      for (int depth = 0; depth < MAX_DEPTH && !at.id().equals(InodeId.ROOT); depth++) {
        at = records.attributes(at.parent());
        known.add(at.access());
      }
      passed = known;
    }
    return known;
  }
}
