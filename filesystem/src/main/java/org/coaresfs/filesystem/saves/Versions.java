package org.coaresfs.filesystem.saves;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.io.Closeable;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.coaresfs.fragmentation.content.ContentException;
import org.coaresfs.fragmentation.content.FileVersion;
import org.coaresfs.fragmentation.merge.Comparison;
import org.coaresfs.fragmentation.merge.Edition;

/**
 * The versions behind the bases' content ids. Those that somebody may be editing are pinned: they
 * stay here, and the blocks of a text stay on the nodes. With only its id left, a save still
 * notices another writer, and becomes a conflict. Thread-safe, but one thread pins.
 */
final class Versions implements Closeable {
  private static final long MAX_HEAP_BYTES = 32 << 20;
  private static final long MAX_PINNED_HEAP_BYTES = 16 << 20;
  private static final long MAX_HELD_BYTES = 1L << 30;
  private static final int MAX_NEW_PINS_AT_ONCE = 64;
  private static final int LEAST_VERSION_BYTES = 1 << 10;
  private static final int MOST_VERSION_BYTES = 32 << 10;

  private record Pin(Edition edition, Optional<FileVersion.Hold> blocks) {
    void release() {
      blocks.ifPresent(FileVersion.Hold::close);
    }
  }

  private final Comparison comparison;
  private final Map<Long, Pin> pins = new ConcurrentHashMap<>();
  private final Cache<Long, FileVersion> recent =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .maximumWeight(MAX_HEAP_BYTES)
          .weigher((Long id, FileVersion version) -> heapBytes(version.size()))
          .build();

  Versions(Comparison comparison) {
    this.comparison = comparison;
  }

  /** Gives the version's content id. */
  long add(FileVersion version) {
    recent.put(version.contentId(), version);
    return version.contentId();
  }

  Edition edition(long contentId) throws IOException {
    Pin pin = pins.get(contentId);
    if (pin != null) {
      return pin.edition();
    }
    FileVersion version = recent.getIfPresent(contentId);
    return version == null ? Edition.lost(contentId) : Edition.ofFormer(version);
  }

  /** Pins those of the versions that fit, in their order, and lets all others go. */
  void pin(List<Long> contentIds) throws IOException {
    Set<Long> wanted = new HashSet<>(contentIds);
    long heap = 0;
    long held = 0;
    int added = 0;
    unpinAllBut(wanted);
    for (long id : contentIds) {
      Pin pin = pins.get(id);
      FileVersion version = pin == null ? recent.getIfPresent(id) : null;
      long size = pin != null ? pin.edition().size() : version != null ? version.size() : 0;
      if (heap + heapBytes(size) > MAX_PINNED_HEAP_BYTES || held + size > MAX_HELD_BYTES) {
        wanted.remove(id);
        continue;
      }
      heap += heapBytes(size);
      held += size;
      if (version != null && added++ < MAX_NEW_PINS_AT_ONCE) {
        pins.put(id, newPin(version));
      }
    }
    unpinAllBut(wanted);
  }

  @Override
  public void close() {
    unpinAllBut(Set.of());
  }

  /** Binary content merges by its list of blocks, and so need not take up room. */
  private Pin newPin(FileVersion version) throws IOException {
    Edition edition = Edition.ofFormer(version);
    try {
      return new Pin(
          edition, comparison.isText(edition) ? Optional.of(version.hold()) : Optional.empty());
    } catch (ContentException e) {
      if (e.reason() != ContentException.Reason.MISSING_BLOCK) {
        throw e;
      }
      return new Pin(edition, Optional.empty());
    }
  }

  private void unpinAllBut(Set<Long> wanted) {
    for (long id : List.copyOf(pins.keySet())) {
      if (!wanted.contains(id)) {
        Optional.ofNullable(pins.remove(id)).ifPresent(Pin::release);
      }
    }
  }

  /** A small file lies inline, a large one has a full root, and a saved one lists every block. */
  private static int heapBytes(long size) {
    long root = LEAST_VERSION_BYTES + Math.min(size, MOST_VERSION_BYTES);
    return (int) Math.min(MAX_HEAP_BYTES / 4, root + size / 2048);
  }
}
