package org.coaresfs.namespace.testing;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.coaresfs.namespace.names.Access;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.names.FileType;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.NewInode;
import org.coaresfs.namespace.names.Place;
import org.coaresfs.protocol.codec.Bytes;

/** Short forms of the arguments and outcomes that most tests need. */
public final class Calls {
  public static final Access ACCESS = new Access(0755, 1000, 100);
  public static final NewInode FILE = NewInode.of(FileType.REGULAR, ACCESS);
  public static final NewInode DIRECTORY = NewInode.of(FileType.DIRECTORY, ACCESS);

  private Calls() {}

  public static Place at(String name) {
    return at(InodeId.ROOT, name);
  }

  public static Place at(InodeId directory, String name) {
    return new Place(directory, Bytes.utf8(name));
  }

  /** Why the call was refused, if it was. */
  public static Optional<Errno> refusal(CompletableFuture<?> call) {
    try {
      call.join();
      return Optional.empty();
    } catch (CompletionException e) {
      if (e.getCause() instanceof ErrnoException refused) {
        return Optional.of(refused.errno());
      }
      throw e;
    }
  }
}
