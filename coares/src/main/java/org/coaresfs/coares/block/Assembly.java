package org.coaresfs.coares.block;

import java.util.Optional;
import org.coaresfs.protocol.Fragment;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.codec.Bytes;

/**
 * Makes the bytes that a {@link BlockSearch} is after out of what it has heard. Guarded by the
 * search.
 */
interface Assembly {
  /** Takes a range of any replica on the word of the node's checksums. */
  Assembly RANGE =
      new Assembly() {
        @Override
        public int wanted(int k) {
          return 1;
        }

        @Override
        public Optional<Bytes> add(FragmentId id, Fragment fragment) {
          return Optional.of(fragment.data());
        }
      };

  /** How many more fragments of this code to ask for; at least one. */
  int wanted(int k);

  /** Takes a fragment, and gives the bytes if they can now be made. */
  Optional<Bytes> add(FragmentId id, Fragment fragment);
}
