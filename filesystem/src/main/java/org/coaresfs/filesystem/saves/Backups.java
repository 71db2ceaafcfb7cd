package org.coaresfs.filesystem.saves;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalLong;
import org.coaresfs.filesystem.Caller;
import org.coaresfs.filesystem.saves.Bases.Base;
import org.coaresfs.filesystem.update.Name;
import org.coaresfs.protocol.codec.Bytes;

/**
 * Editors that are making a backup, NAME~, as the first step of a save. Thread-safe.
 *
 * <p>Copying the file reads it, and renaming it takes its name away. Neither shows the editor's
 * user anything new, so the save that follows keeps the base from before the backup.
 */
final class Backups {
  private static final int MAX_BACKUPS = 256;
  private static final Duration LONGEST_BACKUP = Duration.ofMinutes(10);

  /** The base from before a backup, and the file itself if the backup renamed it. */
  record Backup(Base base, OptionalLong displacedInode) {}

  private record Key(Name original, int threadId) {}

  private final Bases bases;
  private final Cache<Key, Backup> backups =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .maximumSize(MAX_BACKUPS)
          .expireAfterWrite(LONGEST_BACKUP)
          .build();

  Backups(Bases bases) {
    this.bases = bases;
  }

  void created(Caller caller, Name name) {
    originalOf(name).ifPresent(original -> begin(caller, original, OptionalLong.empty()));
  }

  void renamed(Caller caller, Name from, Name to, long inode) {
    if (originalOf(to).equals(Optional.of(from))) {
      begin(caller, from, OptionalLong.of(inode));
    }
  }

  /** The backup that the caller made of the name. It serves one save. */
  Optional<Backup> take(Caller caller, Name original) {
    return Optional.ofNullable(backups.asMap().remove(new Key(original, caller.threadId())));
  }

  private void begin(Caller caller, Name original, OptionalLong displacedInode) {
    if (caller.threadId() != 0) {
      Key key = new Key(original, caller.threadId());
      bases.of(original).ifPresent(base -> backups.put(key, new Backup(base, displacedInode)));
    }
  }

  private static Optional<Name> originalOf(Name backup) {
    Bytes bytes = backup.bytes();
    int last = bytes.length() - 1;
    return last > 0 && bytes.get(last) == '~'
        ? Optional.of(new Name(backup.parent(), bytes.slice(0, last)))
        : Optional.empty();
  }
}
