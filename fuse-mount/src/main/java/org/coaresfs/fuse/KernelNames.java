package org.coaresfs.fuse;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.coaresfs.protocol.codec.Bytes;

/**
 * The names that the kernel was given last, for kernels that can be made to let go of an inode only
 * by name. Directories have the kernel's numbers. Its monitor guards the maps.
 */
final class KernelNames {
  record Name(long directory, Bytes name) {}

  /** At about 300 bytes each. */
  static final int MAX_NAMES = 65_536;

  private final Map<Name, Long> inodes = new HashMap<>();

  /** Oldest first. A list is empty once its names have gone to other inodes. */
  private final Map<Long, List<Name>> names = new LinkedHashMap<>(16, 0.75f, true);

  synchronized void named(Name name, long inode) {
    Name key = new Name(name.directory(), name.name().compact());
    unname(key);
    inodes.put(key, inode);
    names.computeIfAbsent(inode, number -> new ArrayList<>(1)).add(key);
    while (Math.max(names.size(), inodes.size()) > MAX_NAMES) {
      forget(names.keySet().iterator().next());
    }
  }

  synchronized void renamed(Name from, Name to, long inode, boolean exchanged) {
    Long other = inodes.get(to);
    unname(from);
    named(to, inode);
    if (exchanged && other != null) {
      named(from, other);
    }
  }

  /** Gives each of the inode's names once. It gives no list if they are not known. */
  synchronized Optional<List<Name>> take(long inode) {
    Optional<List<Name>> taken = Optional.ofNullable(names.replace(inode, new ArrayList<>(0)));
    taken.ifPresent(list -> list.forEach(inodes::remove));
    return taken;
  }

  synchronized void forget(long inode) {
    List<Name> forgotten = names.remove(inode);
    if (forgotten != null) {
      forgotten.forEach(inodes::remove);
    }
  }

  private void unname(Name name) {
    Long former = inodes.remove(name);
    if (former != null) {
      names.getOrDefault(former, new ArrayList<>()).remove(name);
    }
  }
}
