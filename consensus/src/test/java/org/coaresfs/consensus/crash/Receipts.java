package org.coaresfs.consensus.crash;

import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Limits;
import org.coaresfs.namespace.names.Listing;
import org.coaresfs.namespace.names.Namespace;
import org.coaresfs.protocol.codec.Bytes;

/**
 * What the group has told its client. It is kept in a file beside the nodes' directories, so the
 * journal puts each line in its place among their calls.
 */
final class Receipts {
  static final String FILE = "receipts";

  private static final int TARGET_BYTES = 4000;

  /** Every name that was asked for, and the inode of each that must be there. */
  private final Set<String> possible = new HashSet<>();

  private final Map<String, Long> certain = new HashMap<>();
  private long lastInode;
  private long lastTerm = -1;

  private Receipts(String lines) {
    for (String line : lines.lines().toList()) {
      String[] words = line.split(" ", -1);
      switch (words[0]) {
        case "creating" -> possible.add(words[1]);
        case "created" -> {
          certain.put(words[1], Long.parseLong(words[2]));
          lastInode = Math.max(lastInode, Long.parseLong(words[2]));
        }
        case "removing" -> certain.remove(words[1]);
        case "removed" -> possible.remove(words[1]);
        case "leader" -> lastTerm = Long.parseLong(words[2]);
        default -> throw new IllegalArgumentException(line);
      }
    }
  }

  static Receipts in(Path run) throws IOException {
    return new Receipts(Files.exists(run.resolve(FILE)) ? Files.readString(run.resolve(FILE)) : "");
  }

  static void note(Path run, String line) {
    try {
      Files.writeString(run.resolve(FILE), line + "\n", CREATE, APPEND);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Each name is a symlink, whose target spans sectors and does not compress. */
  static Bytes targetOf(String name) {
    byte[] target = new byte[TARGET_BYTES];
    Random random = new Random(name.hashCode());
    for (int i = 0; i < target.length; i++) {
      target[i] = (byte) (1 + random.nextInt(255));
    }
    return Bytes.wrap(target);
  }

  long lastTerm() {
    return lastTerm;
  }

  long lastInode() {
    return lastInode;
  }

  void assertKeptBy(Namespace names) {
    Map<String, Long> found = new HashMap<>();
    long cookie = 0;
    for (boolean more = true; more; ) {
      Listing page = names.list(InodeId.ROOT, cookie, Limits.PAGE_ENTRIES).join();
      for (Listing.Entry entry : page.entries()) {
        String name = entry.name().toUtf8();
        found.put(name, entry.attributes().id().value());
        assertThat(names.readLink(entry.attributes().id()).join())
            .as("the target of %s", name)
            .isEqualTo(targetOf(name));
        cookie = entry.cookie();
      }
      more = page.more();
    }
    assertThat(
            certain.entrySet().stream().filter(name -> !found.entrySet().contains(name)).limit(10))
        .as("acknowledged names that are lost")
        .isEmpty();
    assertThat(found.keySet().stream().filter(name -> !possible.contains(name)).limit(10))
        .as("names that were removed or never made")
        .isEmpty();
  }
}
