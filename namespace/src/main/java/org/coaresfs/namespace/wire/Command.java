package org.coaresfs.namespace.wire;

import java.util.Optional;
import org.coaresfs.namespace.names.Access;
import org.coaresfs.namespace.names.AttributeUpdate;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.NewInode;
import org.coaresfs.namespace.names.Place;
import org.coaresfs.namespace.names.RenameMode;
import org.coaresfs.namespace.names.XattrMode;
import org.coaresfs.namespace.sessions.HeldLock;
import org.coaresfs.namespace.sessions.Renewal;
import org.coaresfs.namespace.sessions.SessionId;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;

/** A change, decided through the log. The codes are part of the log's format. */
public sealed interface Command {
  /** Answered with a {@link Change}, like the six after it. */
  record Create(Place place, NewInode inode, boolean exclusive) implements Command {}

  /** Gives an inode another name. */
  record Link(InodeId inode, Place place) implements Command {}

  /** Removes a name: a directory's, or else anything but. */
  record Remove(Place place, boolean directory) implements Command {}

  /** Moves or exchanges names. */
  record Rename(Place from, Place to, RenameMode mode, Optional<InodeId> expected)
      implements Command {}

  /** Sets the mode, the owners or the times. */
  record Update(InodeId inode, AttributeUpdate update) implements Command {}

  /** Sets an extended attribute. */
  record SetXattr(InodeId inode, Bytes name, Bytes value, XattrMode mode) implements Command {}

  /** Removes an extended attribute. */
  record RemoveXattr(InodeId inode, Bytes name) implements Command {}

  /** Answered with its index, like the two after it. */
  record Renew(Renewal renewal) implements Command {}

  /** Ends a session. */
  record EndSession(SessionId session) implements Command {}

  /** Says that a file has been fenced. */
  record Fenced(InodeId inode, long lockIndex) implements Command {}

  /** Answered with a {@link LockOutcome}. */
  record SetLock(InodeId inode, HeldLock wanted) implements Command {}

  /** Answered with the view that is then the last. */
  record ProposeView(View next) implements Command {}

  /** Stores the first view and makes the root directory, unless that has been done. */
  record Found(View first, Access root) implements Command {}

  /** Stands in for a command that the leader had no space for, and is answered with ENOSPC. */
  record NoSpace() implements Command {}

  /** Concerns settings, snapshots or history. */
  record OnPast(PastCommand command) implements Command {}

  /** The {@link org.coaresfs.namespace.past.Settings#level} below which it must not be logged. */
  default int level() {
    return this instanceof OnPast past ? past.command().level() : 0;
  }

  /** Whether it takes more space, and so is refused while the disk is full. */
  default boolean grows() {
    return this instanceof Create
        || this instanceof Link
        || this instanceof SetXattr
        || (this instanceof OnPast past && past.command().grows());
  }
}
