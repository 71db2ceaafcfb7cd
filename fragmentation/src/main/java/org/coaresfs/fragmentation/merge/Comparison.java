package org.coaresfs.fragmentation.merge;

import java.io.IOException;
import java.io.UncheckedIOException;
import org.coaresfs.chunker.merge.BaseGoneException;
import org.coaresfs.chunker.merge.Division;
import org.coaresfs.chunker.merge.Survival;
import org.coaresfs.chunker.merge.Text;
import org.coaresfs.chunker.merge.ThreeWayMerge;
import org.coaresfs.fragmentation.content.ContentStore;

/** Questions about editions. Bytes that have been collected count as different. Thread-safe. */
public record Comparison(ContentStore contents, Division division) {
  public boolean same(Edition one, Edition other) throws IOException {
    try {
      return one.extents().equals(other.extents())
          || (one.size() == other.size() && changes(one, other).changesNothing());
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
  }

  /** What {@code later} has made of the changes from {@code before} to {@code after}. */
  public Survival survival(Edition before, Edition after, Edition later) throws IOException {
    try {
      return changes(before, after).survivalIn(content(later));
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
  }

  public boolean isText(Edition edition) throws IOException {
    try {
      return Text.begins(content(edition));
    } catch (BaseGoneException gone) {
      return false;
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
  }

  private ThreeWayMerge changes(Edition before, Edition after) {
    return new ThreeWayMerge(content(before), content(after), division);
  }

  private EditionContent content(Edition edition) {
    return new EditionContent(contents, edition, true);
  }
}
