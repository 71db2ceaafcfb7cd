package org.coaresfs.filesystem.frozen;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Stream;
import org.coaresfs.filesystem.Caller;
import org.coaresfs.filesystem.past.Viewer;
import org.coaresfs.namespace.names.Access;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The user and the groups of a caller. */
record User(int uid, Set<Integer> groups) implements Viewer {
  private static final Logger LOG = LoggerFactory.getLogger(User.class);

  /** Requests carry only the primary group. If the others cannot be read, they do not count. */
  static Viewer of(Caller caller) {
    if (caller.uid() == 0) {
      return Viewer.ANY;
    }
    Set<Integer> groups = new HashSet<>(Set.of(caller.gid()));
    try {
      Path status = Path.of("/proc/" + caller.threadId() + "/status");
      Files.readAllLines(status, StandardCharsets.ISO_8859_1).stream()
          .filter(line -> line.startsWith("Groups:"))
          .flatMap(line -> Stream.of(line.split("\\s+")).skip(1))
          .forEach(group -> groups.add(Integer.parseUnsignedInt(group)));
    } catch (IOException e) {
      LOG.info("The groups of thread {} are not known: {}", caller.threadId(), e.toString());
    }
    return new User(caller.uid(), Set.copyOf(groups));
  }

  @Override
  public boolean may(Access access, int wanted) {
    int shift = uid == access.uid() ? 6 : groups.contains(access.gid()) ? 3 : 0;
    return ((access.mode() >> shift) & wanted) == wanted;
  }
}
