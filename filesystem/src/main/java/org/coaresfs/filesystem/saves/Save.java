package org.coaresfs.filesystem.saves;

import java.io.IOException;
import java.util.Optional;
import org.coaresfs.chunker.merge.Survival;
import org.coaresfs.filesystem.Caller;
import org.coaresfs.filesystem.saves.Basis.Source;
import org.coaresfs.filesystem.update.Name;
import org.coaresfs.filesystem.update.Updater;
import org.coaresfs.fragmentation.content.FileVersion;
import org.coaresfs.fragmentation.merge.Comparison;
import org.coaresfs.fragmentation.merge.Edition;
import org.coaresfs.fragmentation.merge.Rebase;

/**
 * One writer's save of a whole file, with the versions that it may have started from. It decides,
 * from the saved content, whether to trust the base. Immutable.
 */
final class Save {
  /**
   * How one content is committed.
   *
   * @param replaces whether it takes the file's place without a merge
   * @param doubted whether it may lack something that the base had from others
   */
  record Plan(
      Comparison comparison,
      Edition base,
      Edition mine,
      Rebase rebase,
      boolean replaces,
      boolean doubted) {
    /** Whether the version must be kept as a copy before this content goes over it. */
    boolean displaces(FileVersion theirs) throws IOException {
      if (!(replaces || doubted) || theirs.size() == 0) {
        return false;
      }
      Edition displaced = Edition.of(theirs);
      boolean isBase = theirs.contentId() == base.contentId() || comparison.same(base, displaced);
      return (doubted || !isBase) && !comparison.same(mine, displaced);
    }
  }

  private final Witness witness;
  private final Caller caller;
  private final Program program;
  private final Basis basis;
  private final Edition base;
  private final Optional<Edition> earlier;
  private final boolean mayMerge;

  Save(Witness witness, Caller caller, Program program, Basis basis) throws IOException {
    this(witness, caller, program, basis, true);
  }

  private Save(Witness witness, Caller caller, Program program, Basis basis, boolean mayMerge)
      throws IOException {
    this.mayMerge = mayMerge;
    this.witness = witness;
    this.caller = caller;
    this.program = program;
    this.basis = basis;
    this.base = witness.versions().edition(basis.base());
    Optional<Long> earlierId = basis.earlier();
    this.earlier =
        earlierId.isEmpty()
            ? Optional.empty()
            : Optional.of(witness.versions().edition(earlierId.get()));
  }

  /** For a writer who means the file to be exactly what it wrote. */
  Save withoutMerging() throws IOException {
    return new Save(witness, caller, program, basis, false);
  }

  Caller caller() {
    return caller;
  }

  /** Whether some content might displace even the base itself. */
  boolean isUncertain() {
    return earlier.isPresent();
  }

  Plan plan(Updater updater, Edition mine) throws IOException {
    Comparison comparison = updater.comparison();
    Survival reread =
        earlier.isEmpty() ? Survival.KEPT : comparison.survival(earlier.get(), base, mine);
    boolean doubted =
        reread == Survival.UNDONE || (reread == Survival.REWRITTEN && mayHoldEarlier());
    // To put back the very bytes that were read is to restore a backup. A merge would do nothing.
    boolean replaces =
        !mayMerge
            || reread == Survival.UNDONE
            || basis.source() == Source.UNRELATED
            || (basis.source() == Source.INFERRED
                && (comparison.same(base, mine)
                    || (earlier.isPresent() && comparison.same(earlier.get(), mine))));
    Rebase rebase = updater.rebase(base, mine);
    return new Plan(
        comparison,
        base,
        mine,
        replaces ? rebase.by(Rebase.Rule.REPLACE) : rebase,
        replaces,
        doubted);
  }

  /** Makes what was saved, without the changes of others, the base of the writer's next save. */
  void done(Name name, FileVersion saved) {
    witness.bases().saved(program, name, witness.versions().add(saved), Optional.of(basis));
  }

  /** A script that saves, and then has the file read for it again, goes on from that read. */
  private boolean mayHoldEarlier() {
    Trail.Way way = basis.trail().earlier().orElseThrow().way();
    return way == Trail.Way.READ || (way == Trail.Way.SAVED && basis.source() == Source.OWN_READ);
  }
}
