package org.coaresfs.filesystem.saves;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.RemovalCause;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import org.coaresfs.filesystem.Caller;
import org.coaresfs.filesystem.FileHandle;
import org.coaresfs.filesystem.Stat;
import org.coaresfs.filesystem.update.Name;
import org.coaresfs.filesystem.update.Updater;
import org.coaresfs.fragmentation.content.ContentException;
import org.coaresfs.fragmentation.content.FileVersion;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Files that a process has read, and then deleted or renamed. If it soon puts another under the
 * name, that was a save, and may have displaced what others saved. Thread-safe.
 */
final class Removals {
  private static final Logger LOG = LoggerFactory.getLogger(Removals.class);
  private static final int MAX_REMOVALS = 256;
  private static final Duration LONGEST_SAVE = Duration.ofMinutes(1);

  /**
   * A file as it lost its name.
   *
   * @param blocks held if the remover may not have known this version
   */
  record Removal(Basis basis, Stat stat, FileVersion version, Optional<FileVersion.Hold> blocks)
      implements AutoCloseable {
    Optional<FileVersion> unknownVersion() {
      return blocks.map(held -> version);
    }

    @Override
    public void close() {
      blocks.ifPresent(FileVersion.Hold::close);
    }
  }

  private record Key(Name name, Program remover) {}

  private final Updater updater;
  private final Bases bases;
  private final Cache<Key, Removal> removals =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .maximumSize(MAX_REMOVALS)
          .expireAfterWrite(LONGEST_SAVE)
          .evictionListener(
              (@Nullable Key key, @Nullable Removal removal, RemovalCause cause) ->
                  release(removal))
          .build();

  Removals(Updater updater, Bases bases) {
    this.updater = updater;
    this.bases = bases;
  }

  /** Makes a call that takes the name from its file. */
  <T> T remove(Caller caller, Program remover, Name name, SavedFile.Call<T> call)
      throws IOException {
    Optional<Basis> basis = bases.ownedBy(remover, name);
    Removal removal = basis.isEmpty() ? null : inspect(caller, name, basis.get());
    try {
      T result = call.run();
      if (removal != null) {
        removal = removals.asMap().put(new Key(name, remover), removal);
      }
      return result;
    } finally {
      release(removal);
    }
  }

  /** It serves one save. The caller closes it. */
  Optional<Removal> take(Program remover, Name name) {
    return Optional.ofNullable(removals.asMap().remove(new Key(name, remover)));
  }

  /** Lets go of the files that were simply removed. */
  void expire() {
    removals.cleanUp();
  }

  private @Nullable Removal inspect(Caller caller, Name name, Basis basis) throws IOException {
    try (FileHandle file = updater.open(caller, name).orElse(null)) {
      if (file == null) {
        return null;
      }
      Stat stat = file.knownStat();
      FileVersion version = file.content().committed();
      boolean known = version.contentId() == basis.base() && basis.earlier().isEmpty();
      return new Removal(
          basis, stat, version, known ? Optional.empty() : Optional.of(version.hold()));
    } catch (ContentException e) {
      // A damaged file must stay removable.
      LOG.warn("No copy of {} can be kept if it is being replaced: {}", name, e.toString());
      return null;
    }
  }

  private static void release(@Nullable Removal removal) {
    if (removal != null) {
      removal.close();
    }
  }
}
