package org.coaresfs.filesystem.past;

import java.io.IOException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.coaresfs.fragmentation.content.FileVersion;
import org.coaresfs.namespace.names.Attributes;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.past.Tenure;
import org.coaresfs.protocol.codec.Bytes;

/**
 * An inode out of history.
 *
 * @param state of a regular file, if it is known already
 * @param wanted the time for which a regular file was asked
 */
record KeptEntry(
    Sight sight,
    Attributes attributes,
    Optional<State> state,
    Optional<Instant> wanted,
    Children children)
    implements PastEntry {
  /** Which of the names that a directory has had belong to this picture of it. */
  interface Children {
    Children NONE = tenure -> Optional.empty();

    /** What to show for a name with this newest tenure. */
    Optional<PastEntry> choose(Tenure newest) throws IOException;

    default Optional<String> caveat() throws IOException {
      return Optional.empty();
    }
  }

  static PastEntry file(Sight sight, State state) {
    return new KeptEntry(
        sight, state.attributes(), Optional.of(state), Optional.empty(), Children.NONE);
  }

  static PastEntry fileAt(Sight sight, State state, Instant time) {
    return new KeptEntry(
        sight, state.attributes(), Optional.of(state), Optional.of(time), Children.NONE);
  }

  static PastEntry other(Sight sight, Attributes attributes, Children children) {
    return new KeptEntry(sight, attributes, Optional.empty(), Optional.empty(), children);
  }

  @Override
  public Optional<PastEntry> child(Bytes name) throws IOException {
    allowIf(sight.searches(attributes));
    List<Tenure> tenures = sight.records.tenures(attributes.id(), name);
    return tenures.isEmpty() ? Optional.empty() : children.choose(tenures.get(0));
  }

  @Override
  public List<Child> list(Bytes after, int limit) throws IOException {
    allowIf(sight.searches(attributes) && sight.reads(attributes));
    List<Child> found = new ArrayList<>();
    sight.records.names(
        attributes.id(),
        after,
        newest -> {
          children.choose(newest).ifPresent(entry -> found.add(new Child(newest.name(), entry)));
          return found.size() < limit;
        });
    return found;
  }

  @Override
  public Bytes readLink() throws IOException {
    return sight.records.unlessExpired(sight.records.history().readLink(attributes.id()));
  }

  /** Values have no history, so the inode's present mode and place have a say as well. */
  @Override
  public Bytes xattr(Bytes name) throws IOException {
    Attributes now = sight.records.attributes(attributes.id());
    allowIf(sight.reads(attributes) && sight.reads(now));
    allowIf(now.version() == attributes.version() || sight.owns(now) || sight.reachesNow(now));
    return sight.records.unlessExpired(sight.records.history().getXattr(attributes.id(), name));
  }

  @Override
  public FileVersion content() throws IOException {
    State file = state.orElseThrow(() -> new ErrnoException(Errno.EINVAL));
    allowIf(file.isReadable(sight));
    return file.content();
  }

  @Override
  public Optional<String> caveat() throws IOException {
    if (state.isEmpty()) {
      return children.caveat();
    }
    Instant saved = state.get().saved();
    return wanted
        .filter(saved::isAfter)
        .map(
            time ->
                "History has no version of exactly that time. This one was last changed at "
                    + saved.truncatedTo(ChronoUnit.SECONDS)
                    + "; 'coaresfs history' lists earlier ones.");
  }

  private static void allowIf(boolean allowed) throws ErrnoException {
    if (!allowed) {
      throw new ErrnoException(Errno.EACCES);
    }
  }
}
