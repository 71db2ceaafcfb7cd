package org.coaresfs.namespace.wire;

import java.util.List;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Place;
import org.coaresfs.namespace.sessions.HeldLock;
import org.coaresfs.namespace.sessions.Orphan;
import org.coaresfs.protocol.codec.Bytes;

/** A question that the leader answers from its state. */
public sealed interface Query {
  /** The most inodes that one question may name. */
  int MAX_INODES = 4096;

  /** Answered with {@link Attributes}. */
  record Lookup(Place place) implements Query {}

  /** Answered with {@link Attributes}. */
  record GetAttributes(InodeId inode) implements Query {}

  /** Answered with the target's bytes. */
  record ReadLink(InodeId inode) implements Query {}

  /** Answered with the value's bytes. */
  record GetXattr(InodeId inode, Bytes name) implements Query {}

  /** Answered with a {@link Listing}. */
  record ListDirectory(InodeId directory, long after, int limit) implements Query {}

  /** Answered with the {@link HeldLock} in the way, if any. */
  record TestLock(InodeId inode, HeldLock wanted) implements Query {}

  /** Concerns settings, snapshots or history. */
  record OnPast(PastQuery query) implements Query {}

  /** Answered with a {@link Summary}. */
  record Summarise() implements Query {}

  /** Answered with those of the inodes that were once made and are gone for good. */
  record Reclaimed(List<InodeId> inodes) implements Query {}

  /** Answered with the bytes of a path, if a name of the inode is known. */
  record PathOf(InodeId inode) implements Query {}

  /** Answered with the next {@link #MAX_INODES} orphans at most. */
  record OrphansAfter(Orphan after) implements Query {}

  /** Answered with whether a client of the first release has a session. */
  record AnyOfFirstRelease() implements Query {}
}
