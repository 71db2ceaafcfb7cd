package org.coaresfs.filesystem.past;

import java.io.IOException;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.coaresfs.namespace.names.Attributes;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.names.FileType;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Times;
import org.coaresfs.namespace.past.Overview;
import org.coaresfs.namespace.past.Tenure;
import org.coaresfs.protocol.codec.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * The entries that one removal took from a directory.
 *
 * @param prelude of the topmost removed directory; empty for one that still exists
 * @param leading the directories that still exist and have such entries somewhere below them
 */
record RemovedTree(Sight sight, Removal removal, Optional<Prelude> prelude, Set<InodeId> leading)
    implements KeptEntry.Children {
  private static final int MAX_DIRECTORIES = 200_000;

  /** A directory that exists, and the one above it. */
  private record Live(InodeId inode, @Nullable Live parent) {}

  /** What lost its name, with all that was removed along with it. */
  static PastEntry entry(Sight sight, Span span, boolean recursive, Optional<Prelude> above)
      throws IOException {
    Attributes attributes = span.attributes();
    if (attributes.type() == FileType.REGULAR) {
      return KeptEntry.file(sight, State.last(sight.records, span));
    } else if (!attributes.isDirectory()) {
      return KeptEntry.other(sight, attributes, NONE);
    }
    Removal.Finder finder = Removal.Finder.in(sight.records, span.inode());
    Removal removal = finder.before(span.end().orElseThrow(), recursive);
    Prelude prelude = above.isPresent() ? above.get() : Prelude.to(sight.records, finder, removal);
    Optional<Instant> modified =
        removal.first().filter(end -> !end.equals(removal.by())).map(Tenure.End::directoryModified);
    return KeptEntry.other(
        sight,
        modified.map(time -> modifiedAt(attributes, time)).orElse(attributes),
        new RemovedTree(sight, removal, Optional.of(prelude), Set.of()));
  }

  /** What the last removal took from anywhere in a directory that still exists. */
  static Optional<PastEntry> lastIn(Sight sight, Attributes top) throws IOException {
    Removal.Finder finder = new Removal.Finder();
    List<Live> losers = new ArrayList<>();
    Deque<Live> pending = new ArrayDeque<>(List.of(new Live(top.id(), null)));
    for (int seen = 0; !pending.isEmpty(); seen++) {
      if (seen + pending.size() > MAX_DIRECTORIES) {
        throw new ErrnoException(
            Errno.E2BIG, "there are too many directories to search; name one further down");
      }
      Live directory = pending.pop();
      sight.records.names(
          directory.inode(),
          Bytes.EMPTY,
          tenure -> {
            Attributes inode = tenure.attributes();
            if (tenure.end().isPresent() && sight.finds(tenure)) {
              finder.add(tenure);
              if (losers.isEmpty()
                  || !losers.get(losers.size() - 1).inode().equals(directory.inode())) {
                losers.add(directory);
              }
            } else if (tenure.end().isEmpty()
                && inode.isDirectory()
                && sight.searches(inode)
                && sight.reads(inode)) {
              pending.push(new Live(inode.id(), directory));
            }
            return pending.size() <= MAX_DIRECTORIES;
          });
    }
    Optional<Removal> last = finder.last();
    if (last.isEmpty()) {
      return Optional.empty();
    }
    Set<InodeId> leading = leading(sight.records, losers, last.get());
    return Optional.of(
        KeptEntry.other(sight, top, new RemovedTree(sight, last.get(), Optional.empty(), leading)));
  }

  @Override
  public Optional<PastEntry> choose(Tenure newest) throws IOException {
    if (newest.end().isEmpty() && leading.contains(newest.attributes().id())) {
      return Optional.of(KeptEntry.other(sight, newest.attributes(), this));
    }
    boolean own = removal.took(newest);
    boolean recursive = own && !removal.anyProcess() && isRecursive();
    return (own || prelude.filter(earlier -> earlier.took(newest)).isPresent())
            && sight.finds(newest)
        ? Optional.of(entry(sight, Span.of(newest), recursive, prelude))
        : Optional.empty();
  }

  /** The oldest entries go first, and those are a removal's first names. */
  @Override
  public Optional<String> caveat() throws IOException {
    Overview overview = sight.records.overview();
    Instant began =
        prelude.map(Prelude::began).orElse(removal.first().orElse(removal.by()).origin().time());
    return overview.oldest() > 1 && !overview.horizon().plus(Removal.LONGEST_PAUSE).isBefore(began)
        ? Optional.of("History ends about where this removal began, so entries may be missing.")
        : Optional.empty();
  }

  /** A lone {@code rmdir} is not. */
  private boolean isRecursive() {
    return !removal.first().equals(Optional.of(removal.by()));
  }

  private static Set<InodeId> leading(Records records, List<Live> losers, Removal removal)
      throws IOException {
    Set<InodeId> leading = new HashSet<>();
    for (Live loser : losers) {
      records.names(
          loser.inode(),
          Bytes.EMPTY,
          tenure -> {
            Live at = removal.took(tenure) ? loser : null;
            while (at != null && leading.add(at.inode())) {
              at = at.parent();
            }
            return !leading.contains(loser.inode());
          });
    }
    return leading;
  }

  private static Attributes modifiedAt(Attributes old, Instant time) {
    return new Attributes(
        old.id(),
        old.type(),
        old.access(),
        old.links(),
        old.device(),
        old.size(),
        new Times(old.times().accessed(), time, old.times().changed()),
        old.parent(),
        old.version(),
        old.nameVersion(),
        old.xattrNames());
  }
}
