package org.coaresfs.filesystem;

import java.io.IOException;
import java.time.Instant;
import java.util.Optional;
import java.util.OptionalInt;
import org.coaresfs.fragmentation.content.FileContent;
import org.coaresfs.namespace.names.AttributeUpdate;
import org.coaresfs.namespace.names.Attributes;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Permit;

/** Sends each attribute to where it lives: the namespace, or a regular file's genesis block. */
record AttributeWriter(Client client, AttributeCache cache) {
  /** For anything but a regular file. */
  Attributes apply(Caller caller, InodeId inode, AttributeChanges changes) throws IOException {
    return update(caller, inode, changes, changes.accessed(), changes.modified());
  }

  /** For a regular file. It leaves committing to the caller, unless it cuts the file. */
  void apply(Caller caller, InodeId inode, FileContent content, AttributeChanges changes)
      throws IOException {
    if (changes.setsOwnerOrMode() || !changes.touchesContent()) {
      update(caller, inode, changes, Optional.empty(), Optional.empty());
    }
    if (changes.size().isPresent()) {
      content.resize(changes.size().getAsLong());
    }
    if (changes.setsTimes()) {
      content.setTimes(changes.accessed(), changes.modified());
    }
  }

  private Attributes update(
      Caller caller,
      InodeId inode,
      AttributeChanges changes,
      Optional<Instant> accessed,
      Optional<Instant> modified)
      throws IOException {
    AttributeUpdate update =
        new AttributeUpdate(
            boxed(changes.mode()), boxed(changes.uid()), boxed(changes.gid()), accessed, modified);
    Permit permit = client.permit(caller);
    return client
        .answer(cache.change(names -> names.under(permit).update(inode, update)))
        .subject();
  }

  private static Optional<Integer> boxed(OptionalInt number) {
    return number.isPresent() ? Optional.of(number.getAsInt()) : Optional.empty();
  }
}
