package org.coaresfs.filesystem.saves;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.coaresfs.filesystem.update.Name;
import org.coaresfs.fragmentation.content.FileVersion;
import org.coaresfs.fragmentation.merge.Edition;

/**
 * The version that this mount last read or saved under each name. Its monitor guards it.
 *
 * <p>Ids are small and are kept for many names. Versions are kept for fewer: with only the id left,
 * a save still notices another writer, and becomes a conflict.
 */
final class Bases {
  static final int MAX_NAMES = 200_000;

  private static final long MAX_VERSION_BYTES = 32 << 20;
  private static final int LEAST_VERSION_BYTES = 1 << 10;
  private static final int MOST_VERSION_BYTES = 32 << 10;

  /** A base whose index is read only when a save needs it. */
  record Base(long contentId, Optional<FileVersion> version) {
    Edition edition() throws IOException {
      return version.isPresent() ? Edition.ofFormer(version.get()) : Edition.lost(contentId);
    }
  }

  /** Oldest first. */
  private final Map<Name, Long> contentIds = new LinkedHashMap<>();

  private final Cache<Long, FileVersion> versions =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .maximumWeight(MAX_VERSION_BYTES)
          .weigher((Long id, FileVersion version) -> heapBytes(version))
          .build();

  synchronized void remember(Name name, FileVersion version) {
    versions.put(version.contentId(), version);
    remember(name, version.contentId());
  }

  synchronized Optional<Base> of(Name name) {
    return Optional.ofNullable(contentIds.get(name))
        .map(id -> new Base(id, Optional.ofNullable(versions.getIfPresent(id))));
  }

  synchronized void move(Name from, Name to) {
    Long contentId = contentIds.remove(from);
    forget(to);
    if (contentId != null) {
      remember(to, contentId);
    }
  }

  synchronized void forget(Name name) {
    contentIds.remove(name);
  }

  private void remember(Name name, long contentId) {
    contentIds.remove(name);
    contentIds.put(name, contentId);
    if (contentIds.size() > MAX_NAMES) {
      contentIds.remove(contentIds.keySet().iterator().next());
    }
  }

  /** A small file lies inline, a large one has a full root, and a saved one lists every block. */
  private static int heapBytes(FileVersion version) {
    long root = LEAST_VERSION_BYTES + Math.min(version.size(), MOST_VERSION_BYTES);
    return (int) Math.min(MAX_VERSION_BYTES / 4, root + version.size() / 2048);
  }
}
