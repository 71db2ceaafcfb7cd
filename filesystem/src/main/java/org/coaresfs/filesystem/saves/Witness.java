package org.coaresfs.filesystem.saves;

import java.util.Optional;
import org.coaresfs.filesystem.update.Name;
import org.coaresfs.fragmentation.content.FileVersion;

/** All that a mount remembers of who has seen what. Thread-safe: each part guards itself. */
record Witness(ProcessTable processes, Bases bases, Versions versions) {
  void read(Program reader, Name name, FileVersion version, boolean certain) {
    bases.read(reader, name, versions.add(version), certain);
  }

  /** A whole content was written without a base. */
  void wrote(Program writer, Name name, FileVersion version) {
    bases.saved(writer, name, versions.add(version), Optional.empty());
  }

  void changed(Program writer, Name name, FileVersion before, FileVersion after) {
    bases.changed(writer, name, versions.add(before), versions.add(after));
  }
}
