package org.coaresfs.filesystem.saves;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalLong;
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
  record Backup(Basis basis, OptionalLong displacedInode) {}

  private record Key(Name original, Program editor) {}

  private final Bases bases;
  private final Cache<Key, Backup> backups =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .maximumSize(MAX_BACKUPS)
          .expireAfterWrite(LONGEST_BACKUP)
          .build();

  /** Bases from before an open that has not been closed: vim opens the file before its backup. */
  private final Cache<Key, Basis> beforeOpen =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .maximumSize(MAX_BACKUPS)
          .expireAfterWrite(LONGEST_BACKUP)
          .build();

  Backups(Bases bases) {
    this.bases = bases;
  }

  static boolean isBackupOf(Name backup, Name original) {
    return originalOf(backup).equals(Optional.of(original));
  }

  /** Call it before the open counts as a read, and run the result when the file is closed. */
  Runnable opening(Program editor, Name name) {
    Key key = new Key(name, editor);
    Optional<Basis> own = bases.ownedBy(editor, name);
    own.ifPresent(basis -> beforeOpen.put(key, basis));
    return () -> own.ifPresent(basis -> beforeOpen.asMap().remove(key, basis));
  }

  void created(Program editor, Name name) {
    originalOf(name).ifPresent(original -> begin(editor, original, OptionalLong.empty()));
  }

  void renamed(Program editor, Name from, Name to, long inode) {
    if (isBackupOf(to, from)) {
      begin(editor, from, OptionalLong.of(inode));
    }
  }

  /** The backup that the editor made of the name. It serves one save. */
  Optional<Backup> take(Program editor, Name original) {
    return Optional.ofNullable(backups.asMap().remove(new Key(original, editor)));
  }

  private void begin(Program editor, Name original, OptionalLong displacedInode) {
    Key key = new Key(original, editor);
    Optional.ofNullable(beforeOpen.asMap().remove(key))
        .or(() -> bases.of(editor, original))
        .ifPresent(basis -> backups.put(key, new Backup(basis, displacedInode)));
  }

  private static Optional<Name> originalOf(Name backup) {
    Bytes bytes = backup.bytes();
    int last = bytes.length() - 1;
    return last > 0 && bytes.get(last) == '~'
        ? Optional.of(new Name(backup.parent(), bytes.slice(0, last)))
        : Optional.empty();
  }
}
