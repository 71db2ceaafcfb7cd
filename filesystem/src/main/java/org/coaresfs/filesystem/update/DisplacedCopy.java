package org.coaresfs.filesystem.update;

import java.io.Closeable;
import java.io.IOException;
import java.util.Optional;
import org.coaresfs.filesystem.Caller;
import org.coaresfs.filesystem.Stat;
import org.coaresfs.fragmentation.content.FileVersion;
import org.coaresfs.fragmentation.merge.Edition;
import org.jspecify.annotations.Nullable;

/**
 * The conflict copy of a version that a save is about to replace. It is made when first needed, and
 * follows the file if the save has to try again. Owned by the saving thread.
 */
public final class DisplacedCopy implements Closeable {
  private final Updater updater;
  private final Caller writer;
  private @Nullable ConflictCopy copy;
  private long keptContentId;

  public DisplacedCopy(Updater updater, Caller writer) {
    this.updater = updater;
    this.writer = writer;
  }

  /** Returns once the version is durable beside the original. */
  public void keep(Name original, Stat like, FileVersion displaced) throws IOException {
    if (copy == null) {
      copy = ConflictCopy.create(updater, writer, original, like);
    }
    if (keptContentId != displaced.contentId()) {
      copy.keep(Edition.of(displaced));
      keptContentId = displaced.contentId();
    }
  }

  public Optional<Name> name() {
    return Optional.ofNullable(copy).map(ConflictCopy::name);
  }

  /** Removes the copy, if there is one. */
  public void withdraw() throws IOException {
    if (copy != null) {
      copy.withdraw();
      close();
    }
  }

  /** Leaves the copy for good. A further version would get another. */
  @Override
  public void close() throws IOException {
    ConflictCopy closing = copy;
    copy = null;
    keptContentId = 0;
    if (closing != null) {
      closing.close();
    }
  }
}
