package org.coaresfs.consensus.crash;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.coaresfs.consensus.crash.FileCall.Kind;

/**
 * Follows the calls of a run, and knows what each node's syncs have covered. A file's sync covers
 * its content and its creation. A directory's sync covers its creation and the changes of its
 * entries. A change that is covered brings along those without which it makes no sense, and no
 * others. A rename is atomic.
 */
final class Disk {
  private static final class Inode {
    final int number;
    final boolean isDirectory;
    final Map<String, Inode> entries = new HashMap<>();
    final List<FileCall> changes = new ArrayList<>();
    final List<Naming> namings = new ArrayList<>();
    int synced;

    Inode(int number, boolean isDirectory) {
      this.number = number;
      this.isDirectory = isDirectory;
    }
  }

  private record Slot(Inode directory, String name) {}

  /** A change of directories: a name goes, or comes, or both. */
  private static final class Naming {
    final Inode inode;
    final Optional<Slot> from;
    final Optional<Slot> to;
    final List<Naming> needs = new ArrayList<>();
    boolean covered;

    Naming(Inode inode, Optional<Slot> from, Optional<Slot> to) {
      this.inode = inode;
      this.from = from;
      this.to = to;
    }

    void cover() {
      if (!covered) {
        covered = true;
        needs.forEach(Naming::cover);
      }
    }
  }

  private final Inode root = new Inode(0, true);
  private final Map<Slot, Naming> lastAt = new HashMap<>();
  private final Map<Inode, Naming> creations = new HashMap<>();
  private final Map<String, List<Naming>> namingsByNode = new HashMap<>();

  static Disk after(List<FileCall> calls) {
    Disk disk = new Disk();
    calls.forEach(disk::apply);
    return disk;
  }

  void apply(FileCall call) {
    String path = call.path();
    switch (call.kind()) {
      case MKDIR, CREATE -> {
        Inode inode = new Inode(creations.size() + 1, call.kind() == Kind.MKDIR);
        creations.put(inode, name(path, inode, Optional.empty(), slot(path)));
      }
      case LINK -> name(path, find(path), Optional.empty(), slot(call.target()));
      case RENAME -> name(path, find(path), slot(path), slot(call.target()));
      case REMOVE -> name(path, find(path), slot(path), Optional.empty());
      case WRITE, TRUNCATE -> find(path).changes.add(call);
      case SYNC -> {
        Inode inode = find(path);
        inode.synced = inode.changes.size();
        inode.namings.forEach(Naming::cover);
        creation(inode).ifPresent(Naming::cover);
      }
    }
  }

  /** What a crash now would leave of one entry of the run's directory. */
  Image image(String node, Crash crash, long seed) {
    List<Naming> namings = namingsByNode.getOrDefault(node, List.of());
    int uncovered = (int) namings.stream().filter(naming -> !naming.covered).count();
    int lucky =
        switch (crash) {
          case KILL, DATA_LOST, ZEROED -> uncovered;
          case BLACKOUT -> 0;
          // The last few are the ones that no earlier crash point could lose.
          case CUT_SHORT -> Math.max(0, uncovered - new SplittableRandom(seed).nextInt(4));
          case TORN -> new SplittableRandom(seed).nextInt(uncovered + 1);
        };
    Map<Inode, Map<String, Inode>> tree = new HashMap<>();
    for (Naming naming : namings) {
      if (naming.covered || lucky-- > 0) {
        naming.from.ifPresent(slot -> entries(tree, slot.directory()).remove(slot.name()));
        naming.to.ifPresent(slot -> entries(tree, slot.directory()).put(slot.name(), naming.inode));
      }
    }
    Image image = new Image(new TreeSet<>(), new TreeMap<>());
    entries(tree, root).forEach((name, inode) -> collect(tree, name, inode, crash, seed, image));
    return image;
  }

  private static void collect(
      Map<Inode, Map<String, Inode>> tree,
      String path,
      Inode inode,
      Crash crash,
      long seed,
      Image image) {
    if (inode.isDirectory) {
      image.directories().add(path);
      entries(tree, inode)
          .forEach((name, child) -> collect(tree, path + "/" + name, child, crash, seed, image));
    } else {
      image
          .files()
          .put(
              path,
              new FileHistory(inode.number, List.copyOf(inode.changes), inode.synced, crash, seed));
    }
  }

  private static Map<String, Inode> entries(Map<Inode, Map<String, Inode>> tree, Inode directory) {
    return tree.computeIfAbsent(directory, empty -> new HashMap<>());
  }

  private Naming name(String path, Inode inode, Optional<Slot> from, Optional<Slot> to) {
    Naming naming = new Naming(inode, from, to);
    creation(inode).ifPresent(naming.needs::add);
    for (Slot slot : Stream.concat(from.stream(), to.stream()).toList()) {
      Optional.ofNullable(lastAt.put(slot, naming)).ifPresent(naming.needs::add);
      creation(slot.directory()).ifPresent(naming.needs::add);
      slot.directory().namings.add(naming);
    }
    from.ifPresent(slot -> slot.directory().entries.remove(slot.name()));
    to.ifPresent(slot -> slot.directory().entries.put(slot.name(), inode));
    namingsByNode.computeIfAbsent(path.split("/", 2)[0], node -> new ArrayList<>()).add(naming);
    return naming;
  }

  private Optional<Naming> creation(Inode inode) {
    return Optional.ofNullable(creations.get(inode));
  }

  private Optional<Slot> slot(String path) {
    int slash = path.lastIndexOf('/');
    return Optional.of(
        new Slot(find(path.substring(0, Math.max(0, slash))), path.substring(slash + 1)));
  }

  private Inode find(String path) {
    if (path.isEmpty()) {
      return root;
    }
    Slot slot = slot(path).orElseThrow();
    return requireNonNull(
        slot.directory().entries.get(slot.name()), () -> "no recorded call made " + path);
  }
}
