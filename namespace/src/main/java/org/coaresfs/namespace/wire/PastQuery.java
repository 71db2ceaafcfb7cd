package org.coaresfs.namespace.wire;

import java.util.List;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Place;
import org.coaresfs.protocol.codec.Bytes;

/** A question about settings, snapshots or history. The first release refuses it as invalid. */
public sealed interface PastQuery {
  /** Answered with an {@link Overview}. */
  record Survey() implements PastQuery {}

  /** Answered with a list of {@link FrozenRow}. */
  record FrozenRows(long revision, Bytes after) implements PastQuery {}

  /** Answered with a {@link SnapshotRecord}. */
  record FindSnapshot(String name) implements PastQuery {}

  /** Answered with a list of {@link SnapshotRecord}. */
  record SnapshotsAfter(long revision) implements PastQuery {}

  /** Answered with a {@link Page} of {@link Tenure}, like the next. */
  record Tenures(Place place, Bytes from) implements PastQuery {}

  /** The newest tenure of each name in a directory. */
  record Names(InodeId directory, Bytes after) implements PastQuery {}

  /** Answered with a {@link Page} of {@link KeptVersion}, like the next. */
  record Versions(InodeId inode, Bytes from) implements PastQuery {}

  /** The versions of all files. */
  record AllVersions(Bytes from) implements PastQuery {}

  /** Answered with the {@link Attributes} of an inode that lives or is kept. */
  record KeptAttributes(InodeId inode) implements PastQuery {}

  /** Answered with the target's bytes. */
  record KeptLink(InodeId inode) implements PastQuery {}

  /** Answered with the value's bytes. */
  record KeptXattr(InodeId inode, Bytes name) implements PastQuery {}

  /** Answered with those of the inodes that only history keeps. */
  record KeptAmong(List<InodeId> inodes) implements PastQuery {}
}
