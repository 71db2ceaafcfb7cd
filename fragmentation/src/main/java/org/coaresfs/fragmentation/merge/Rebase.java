package org.coaresfs.fragmentation.merge;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.coaresfs.chunker.merge.Division;
import org.coaresfs.chunker.merge.Edit;
import org.coaresfs.chunker.merge.Merge;
import org.coaresfs.chunker.merge.ThreeWayMerge;
import org.coaresfs.fragmentation.content.CommitCheck;
import org.coaresfs.fragmentation.content.ContentStore;
import org.coaresfs.fragmentation.content.FileContent;
import org.coaresfs.fragmentation.content.FileVersion;
import org.coaresfs.fragmentation.index.Extent;
import org.jspecify.annotations.Nullable;

/**
 * The paper's update, as one commit: my version, carried from its base onto whatever the file is
 * now. The result is made of slices of the two versions, so merging stores no block. Owned by the
 * saving thread.
 */
public final class Rebase {
  /** Every lost attempt is another writer's success, so only endless traffic can get this far. */
  private static final int MAX_ATTEMPTS = 10_000;

  /**
   * My version merged into theirs.
   *
   * @param merge empty if their version is my base, so that nothing was compared
   */
  public record Merged(FileVersion theirs, List<Extent> extents, Optional<Merge> merge) {
    public boolean hasConflicts() {
      return merge.filter(Merge::hasConflicts).isPresent();
    }
  }

  /** A merge, and the version that it became. */
  public record Committed(Merged merged, FileVersion version) {}

  /** How my version meets a file that others have changed. */
  public enum Rule {
    /** Region by region, whatever the content. */
    REGIONS,
    /** The same, but binary content that a mixture would break conflicts as a whole. */
    INTACT,
    /** It takes the place of theirs. */
    REPLACE
  }

  /** Runs before each attempt to commit over a version. A failure prevents the commit. */
  public interface Precaution {
    Precaution NONE = theirs -> {};

    void before(FileVersion theirs) throws IOException;
  }

  private final ContentStore contents;
  private final Division division;
  private final Edition base;
  private final Edition mine;
  private final Rule rule;
  private final @Nullable BaseBytes baseBytes;
  private @Nullable ThreeWayMerge myChanges;

  public Rebase(ContentStore contents, Division division, Edition base, Edition mine) {
    this(contents, division, base, mine, Rule.REGIONS, null);
  }

  private Rebase(
      ContentStore contents,
      Division division,
      Edition base,
      Edition mine,
      Rule rule,
      @Nullable BaseBytes baseBytes) {
    this.rule = rule;
    this.baseBytes = baseBytes;
    this.contents = contents;
    this.division = division;
    this.base = base;
    this.mine = mine;
  }

  public Rebase by(Rule other) {
    return new Rebase(contents, division, base, mine, other, baseBytes);
  }

  /** Reads the base from a copy rather than from the nodes. */
  public Rebase reading(BaseBytes copy) {
    return new Rebase(contents, division, base, mine, rule, copy);
  }

  /** My changes to the base, as they turn out with no other writer. */
  public Merge alone() throws IOException {
    return merge(baseContent(), Rule.REGIONS);
  }

  public Merged onto(FileVersion theirs) throws IOException {
    if (rule == Rule.REPLACE || theirs.contentId() == base.contentId()) {
      return new Merged(theirs, mine.extents(), Optional.empty());
    }
    Edition theirEdition = Edition.of(theirs);
    if (theirEdition.extents().equals(base.extents())) {
      return new Merged(theirs, mine.extents(), Optional.empty());
    }
    var theirContent = new EditionContent(contents, theirEdition, false);
    Merge merge = merge(theirContent, rule);
    return new Merged(theirs, patch(theirContent, merge), Optional.of(merge));
  }

  /**
   * Merges into the file's newest version and commits, until no other writer comes between.
   *
   * @param modified the time to set if the result is my version as it is; a merge sets the present
   */
  public Committed commit(FileContent file, Optional<Instant> modified) throws IOException {
    return commit(file, modified, Precaution.NONE, CommitCheck.NONE);
  }

  public Committed commit(
      FileContent file, Optional<Instant> modified, Precaution precaution, CommitCheck check)
      throws IOException {
    Merged overtaken = null;
    for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      FileVersion theirs = file.committed();
      try {
        Merged merged = overtaken == null ? onto(theirs) : carry(overtaken, theirs);
        precaution.before(theirs);
        Optional<Instant> time = merged.merge().isEmpty() ? modified : Optional.empty();
        Optional<FileVersion> result =
            file.replace(theirs.contentId(), merged.extents(), time, check);
        if (result.isPresent()) {
          return new Committed(merged, result.get());
        }
        overtaken = merged;
      } catch (IOException e) {
        if (!EditionContent.isCollected(e) || !wasReplaced(file, theirs)) {
          throw e;
        }
        overtaken = null;
      }
    }
    throw new IOException(
        "other writers changed the file during each of " + MAX_ATTEMPTS + " attempts; try again");
  }

  /**
   * Takes a merge that lost its race over the few commits since. Merging anew from an old base
   * takes so long that quicker writers would always come between.
   */
  private Merged carry(Merged overtaken, FileVersion theirs) throws IOException {
    if (overtaken.merge().isEmpty() || overtaken.hasConflicts()) {
      return onto(theirs);
    }
    Edition result = new Edition(mine.contentId(), overtaken.extents());
    Merged step =
        new Rebase(contents, division, Edition.ofFormer(overtaken.theirs()), result)
            .by(rule)
            .onto(theirs);
    return step.hasConflicts()
        ? onto(theirs)
        : new Merged(theirs, step.extents(), overtaken.merge());
  }

  private static boolean wasReplaced(FileContent file, FileVersion seen) throws IOException {
    file.refresh();
    return file.committed().contentId() != seen.contentId();
  }

  private Merge merge(EditionContent theirs, Rule by) throws IOException {
    try {
      if (myChanges == null) {
        myChanges =
            new ThreeWayMerge(baseContent(), new EditionContent(contents, mine, true), division);
      }
      return by == Rule.INTACT ? myChanges.intoIntact(theirs) : myChanges.into(theirs);
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
  }

  private EditionContent baseContent() {
    return new EditionContent(contents, base, true, baseBytes);
  }

  private List<Extent> patch(EditionContent theirs, Merge merge) {
    var myContent = new EditionContent(contents, mine, false);
    var extents = new ArrayList<Extent>();
    long done = 0;
    for (Edit edit : merge.patch()) {
      extents.addAll(theirs.slice(done, edit.replaced().start()));
      extents.addAll(myContent.slice(edit.replacement().start(), edit.replacement().end()));
      done = edit.replaced().end();
    }
    extents.addAll(theirs.slice(done, theirs.size()));
    return extents;
  }
}
