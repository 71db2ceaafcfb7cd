package org.coaresfs.consensus.ratis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.coaresfs.namespace.testing.Calls.FILE;
import static org.coaresfs.namespace.testing.Calls.at;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.coaresfs.consensus.disk.RocksStore;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Limits;
import org.coaresfs.namespace.names.Listing;
import org.coaresfs.namespace.names.Namespace;
import org.coaresfs.namespace.names.Place;
import org.coaresfs.namespace.names.RenameMode;
import org.coaresfs.namespace.testing.LocalGroup;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LargeDirectoryTest {
  private static final int ENTRIES = 200_000;

  @Test
  void untouchedEntriesAppearOnceWhileOthersChange(@TempDir Path directory) throws IOException {
    try (RocksStore store = RocksStore.create(directory)) {
      Namespace names = new LocalGroup(store).client.namespace();
      for (int i = 0; i < ENTRIES; i++) {
        names.create(at("f" + i), FILE, true).join();
      }
      Random random = new Random(1);
      Set<String> listed = new HashSet<>();
      long cookie = 0;
      for (boolean more = true; more; ) {
        Listing page = names.list(InodeId.ROOT, cookie, Integer.MAX_VALUE).join();
        assertThat(page.entries()).hasSizeBetween(1, Limits.PAGE_ENTRIES);
        for (Listing.Entry entry : page.entries()) {
          assertThat(listed.add(entry.name().toUtf8())).as("first sight of %s", entry).isTrue();
          cookie = entry.cookie();
        }
        more = page.more();
        names.unlink(odd(random));
        names.rename(odd(random), at("moved" + cookie), RenameMode.REPLACE, Optional.empty());
        names.create(at("new" + cookie), FILE, true).join();
      }
      assertThat(IntStream.range(0, ENTRIES / 2).filter(i -> !listed.contains("f" + 2 * i)))
          .isEmpty();
    }
  }

  private static Place odd(Random random) {
    return at("f" + (random.nextInt(ENTRIES) | 1));
  }
}
