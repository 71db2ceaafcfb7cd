package org.coaresfs.filesystem.past;

import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.coaresfs.fragmentation.content.FileVersion;
import org.coaresfs.namespace.names.Attributes;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.names.FileType;
import org.coaresfs.namespace.past.KeptVersion;
import org.coaresfs.namespace.past.Origin;
import org.coaresfs.namespace.past.Tenure;
import org.coaresfs.protocol.codec.Bytes;

/**
 * All that one path has stood for, as one viewer may see it.
 *
 * @param spans newest first
 */
record Timeline(Sight sight, List<Span> spans) {
  /** Whoever gave a file its name is taken to have written it, if that was no later than this. */
  private static final Duration FIRST_SAVE = Duration.ofHours(1);

  /** A version, and where it comes from. */
  record Item(PastVersion version, Span span, Optional<State> state) {}

  /** Newest first. */
  List<Item> versions() throws IOException {
    List<Item> items = new ArrayList<>();
    Set<Long> contents = new HashSet<>();
    for (int i = 0; i < spans.size() && items.size() < Records.MAX_LISTED; i++) {
      Span span = spans.get(i);
      Optional<Item> last = last(span);
      last.ifPresent(items::add);
      last.flatMap(Item::state).ifPresent(state -> contents.add(state.content().contentId()));
      if (span.attributes().type() == FileType.REGULAR) {
        // Where the name has no earlier holder, the file brings what it held under other names.
        long first = i == spans.size() - 1 ? 0 : span.tenure().firstEntry();
        addOverwritten(span, first, contents, items);
      }
    }
    return items;
  }

  /** Of the newest directory that has had the path. */
  List<PastVersion> removed() throws IOException {
    Optional<Span> directory =
        spans.stream().filter(span -> span.attributes().isDirectory()).findFirst();
    NavigableMap<Long, Tenure> newest = new TreeMap<>();
    if (directory.isPresent()) {
      sight.records.names(
          directory.get().inode(),
          Bytes.EMPTY,
          tenure -> {
            boolean gone = Span.of(tenure).fate() == PastVersion.Fate.REMOVED;
            if (gone && tenure.lastEntry() <= directory.get().lastEntry() && sight.finds(tenure)) {
              newest.put(tenure.lastEntry(), tenure);
            }
            if (newest.size() > Records.MAX_LISTED) {
              newest.pollFirstEntry();
            }
            return true;
          });
    }
    List<PastVersion> removed = new ArrayList<>();
    for (Tenure tenure : newest.descendingMap().values()) {
      last(Span.of(tenure)).ifPresent(item -> removed.add(item.version()));
    }
    return removed;
  }

  PastEntry entry(Item item) throws IOException {
    Span span = item.span();
    if (item.state().isPresent()) {
      return KeptEntry.file(sight, item.state().get());
    } else if (span.end().isEmpty()) {
      return TreeAt.entry(sight, span, Instant.MAX);
    }
    return span.livesOn()
        ? TreeAt.entry(sight, span, span.end().get().origin().time().minusNanos(1))
        : RemovedTree.entry(sight, span, false, Optional.empty());
  }

  Optional<PastEntry> at(Instant time) throws IOException {
    List<Span> covering = spans.stream().filter(found -> found.covers(time)).toList();
    Optional<Span> span =
        covering.stream()
            .filter(found -> !found.since().isAfter(time))
            .findFirst()
            .or(() -> covering.stream().findFirst());
    if (span.isEmpty()) {
      return Optional.empty();
    } else if (span.get().attributes().type() != FileType.REGULAR) {
      return Optional.of(TreeAt.entry(sight, span.get(), time));
    }
    State state = State.at(sight.records, span.get(), time);
    // With nothing kept from before, what it held until a later save is not known.
    boolean known = !state.saved().isAfter(time) || state.before().isPresent();
    return known && state.isReadable(sight)
        ? Optional.of(KeptEntry.fileAt(sight, state, time))
        : Optional.empty();
  }

  Optional<PastEntry> undo() throws IOException {
    if (!spans.isEmpty() && spans.get(0).end().isEmpty()) {
      Attributes present = spans.get(0).attributes();
      if (present.isDirectory() && sight.searches(present) && sight.reads(present)) {
        Optional<PastEntry> taken = RemovedTree.lastIn(sight, present);
        if (taken.isPresent()) {
          return taken;
        }
      }
    }
    Optional<Item> last =
        versions().stream().filter(item -> item.version().ended().isPresent()).findFirst();
    return last.isPresent() ? Optional.of(entry(last.get())) : Optional.empty();
  }

  /** What the inode was when its span ended, unless that is forgotten or not for this viewer. */
  private Optional<Item> last(Span span) throws IOException {
    Origin since = span.tenure().since();
    if (span.attributes().type() != FileType.REGULAR) {
      Instant time =
          since.equals(Origin.UNKNOWN) ? span.attributes().times().modified() : since.time();
      PastVersion version = lastOf(span, time, span.attributes().size(), since.host());
      return Optional.of(new Item(version, span, Optional.empty()));
    }
    State state;
    try {
      state = State.last(sight.records, span);
    } catch (ErrnoException e) {
      if (e.errno() != Errno.ESTALE) {
        throw e;
      }
      return Optional.empty();
    }
    Instant time = Collections.max(List.of(state.saved(), since.time()));
    String host =
        state
            .before()
            .filter(version -> version.entry() >= span.tenure().firstEntry())
            .map(version -> version.displaced().host())
            .orElse(namer(span, time));
    return state.isReadable(sight)
        ? Optional.of(
            new Item(lastOf(span, time, state.content().size(), host), span, Optional.of(state)))
        : Optional.empty();
  }

  /** A version that two writers have kept, or that was kept and never displaced, counts once. */
  private void addOverwritten(Span span, long first, Set<Long> contents, List<Item> items)
      throws IOException {
    sight.records.versions(
        span.inode(),
        kept -> {
          if (kept.entry() >= first && kept.entry() < span.lastEntry() && sight.reads(kept)) {
            FileVersion content = sight.records.contents().version(kept.genesis());
            if (contents.add(content.contentId())) {
              items.add(overwritten(new State(span, content, Optional.of(kept), Optional.empty())));
            }
          }
          return kept.entry() >= first && items.size() < Records.MAX_LISTED;
        });
  }

  private static Item overwritten(State state) {
    Span span = state.span();
    KeptVersion kept = state.kept().orElseThrow();
    Instant time =
        kept.entry() < span.tenure().firstEntry()
            ? state.saved()
            : Collections.max(List.of(state.saved(), span.tenure().since().time()));
    PastVersion version =
        new PastVersion(
            kept.entry(),
            span.tenure().name(),
            FileType.REGULAR,
            time,
            state.content().size(),
            kept.author(),
            PastVersion.Fate.OVERWRITTEN,
            Optional.of(kept.displaced()));
    return new Item(version, span, Optional.of(state));
  }

  private static String namer(Span span, Instant saved) {
    Origin since = span.tenure().since();
    return Duration.between(since.time(), saved).compareTo(FIRST_SAVE) > 0 ? "" : since.host();
  }

  private static PastVersion lastOf(Span span, Instant time, long size, String host) {
    return new PastVersion(
        span.end().map(Tenure.End::entry).orElse(PastVersion.PRESENT),
        span.tenure().name(),
        span.attributes().type(),
        time,
        size,
        host,
        span.fate(),
        span.end().map(Tenure.End::origin));
  }
}
