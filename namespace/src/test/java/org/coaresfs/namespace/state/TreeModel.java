package org.coaresfs.namespace.state;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Place;
import org.coaresfs.namespace.names.RenameMode;

/** A tree as nothing but its names. Counts and ancestry are derived, never kept. */
final class TreeModel {
  final Map<Place, InodeId> names = new LinkedHashMap<>();
  final List<InodeId> inodes = new ArrayList<>(List.of(InodeId.ROOT));
  final List<InodeId> directories = new ArrayList<>(inodes);

  void checkFree(Place place) throws ErrnoException {
    checkParent(place);
    refuseIf(names.containsKey(place), Errno.EEXIST);
  }

  void add(Place place, InodeId inode, boolean directory) {
    names.put(place, inode);
    inodes.add(inode);
    if (directory) {
      directories.add(inode);
    }
  }

  void link(InodeId inode, Place place) throws ErrnoException {
    checkFree(place);
    refuseIf(directories.contains(inode), Errno.EPERM);
    refuseIf(!names.containsValue(inode), Errno.ENOENT);
    names.put(place, inode);
  }

  void remove(Place place, boolean directory) throws ErrnoException {
    checkRemovable(lookup(place), directory);
    names.remove(place);
  }

  /** The checks come in the order of Linux's renameat2. */
  void rename(Place from, Place to, RenameMode mode) throws ErrnoException {
    checkParent(from);
    checkParent(to);
    InodeId moved = lookup(from);
    InodeId target = names.get(to);
    boolean exchange = mode == RenameMode.EXCHANGE;
    refuseIf(target != null && mode == RenameMode.NO_REPLACE, Errno.EEXIST);
    refuseIf(target == null && exchange, Errno.ENOENT);
    refuseIf(holds(moved, to.directory()), Errno.EINVAL);
    refuseIf(
        target != null && holds(target, from.directory()),
        exchange ? Errno.EINVAL : Errno.ENOTEMPTY);
    if (moved.equals(target)) {
      return;
    } else if (exchange) {
      names.put(from, target);
    } else {
      if (target != null) {
        checkRemovable(target, directories.contains(moved));
      }
      names.remove(from);
    }
    names.put(to, moved);
  }

  InodeId lookup(Place place) throws ErrnoException {
    checkParent(place);
    refuseIf(!names.containsKey(place), Errno.ENOENT);
    return names.get(place);
  }

  List<Place> entries(InodeId directory) {
    return names.keySet().stream().filter(place -> place.directory().equals(directory)).toList();
  }

  List<Place> namesOf(InodeId inode) {
    return names.keySet().stream().filter(place -> names.get(place).equals(inode)).toList();
  }

  boolean isLinked(InodeId inode) {
    return inode.equals(InodeId.ROOT) || names.containsValue(inode);
  }

  long links(InodeId inode) {
    return directories.contains(inode) && isLinked(inode)
        ? 2 + entries(inode).stream().map(names::get).filter(directories::contains).count()
        : namesOf(inode).size();
  }

  private boolean holds(InodeId ancestor, InodeId inode) {
    return ancestor.equals(inode)
        || entries(ancestor).stream().anyMatch(place -> holds(names.get(place), inode));
  }

  private void checkRemovable(InodeId inode, boolean directory) throws ErrnoException {
    refuseIf(directories.contains(inode) != directory, directory ? Errno.ENOTDIR : Errno.EISDIR);
    refuseIf(!entries(inode).isEmpty(), Errno.ENOTEMPTY);
  }

  private void checkParent(Place place) throws ErrnoException {
    refuseIf(!directories.contains(place.directory()), Errno.ENOTDIR);
    refuseIf(!isLinked(place.directory()), Errno.ENOENT);
  }

  private static void refuseIf(boolean condition, Errno errno) throws ErrnoException {
    if (condition) {
      throw new ErrnoException(errno);
    }
  }
}
