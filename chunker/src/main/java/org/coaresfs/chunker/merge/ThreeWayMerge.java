package org.coaresfs.chunker.merge;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.coaresfs.chunker.merge.Merge.Change;

/**
 * My changes to a base, ready to be merged into whatever the file has become: the paper's
 * fragmented coverability. Changes to different blocks all prevail. In a block that both writers
 * changed, text is merged by lines, and where that fails theirs stands.
 *
 * <p>Their blocks are read only where they meet mine. The work that does not depend on their
 * version is done once, so that a writer who loses a race can try again quickly.
 */
public final class ThreeWayMerge {
  /** Comparing more than this, which may be a vast hole, is not worth a writer's wait. */
  private static final long MAX_COMPARED_BYTES = 4L << 30;

  private final Content base;
  private final Content mine;
  private final Division division;

  /** My edits of whole blocks in ascending order, each with the part that really differs. */
  private final Map<Edit, Edit> myEdits = new LinkedHashMap<>();

  public ThreeWayMerge(Content base, Content mine, Division division) {
    this.base = base;
    this.mine = mine;
    this.division = division;
    for (Edit blocks : BlockDiff.between(base.blocks(), mine.blocks())) {
      trim(blocks).ifPresent(differing -> myEdits.put(blocks, differing));
    }
  }

  /** Merges my changes into their version, which came first and so wins every conflict. */
  public Merge into(Content theirs) {
    return decide(overlaps(theirs), theirs);
  }

  /**
   * Like {@link #into}, for a file that a program must be able to open. Binary content takes all of
   * my changes or none, and none if its format would not survive a mixture.
   */
  public Merge intoIntact(Content theirs) {
    Merge merge = into(theirs);
    try {
      if (merge.patch().isEmpty() || isText(merge, theirs)) {
        return merge;
      }
      boolean breaks =
          merge.hasConflicts()
              || ((RigidFormats.include(mine) || RigidFormats.include(theirs))
                  && !new ThreeWayMerge(base, theirs, division).changesNothing());
      return breaks ? merge.refused() : merge;
    } catch (BaseGoneException gone) {
      return merge.refused();
    }
  }

  /** Whether my version has the base's bytes, as far as can still be told. */
  public boolean changesNothing() {
    return myEdits.isEmpty();
  }

  /** What a version that may or may not descend from mine has made of my changes. */
  public Survival survivalIn(Content later) {
    Survival worst = Survival.KEPT;
    for (Overlap overlap : overlaps(later)) {
      if (overlap.theirs().isEmpty()) {
        return Survival.UNDONE;
      }
      if (overlap.isContested() && !bothAgree(overlap, later) && !addsToMine(overlap, later)) {
        worst = Survival.REWRITTEN;
      }
    }
    return worst;
  }

  /** Whether the later version has my one edit, and another of its own right before or after. */
  private boolean addsToMine(Overlap overlap, Content later) {
    Range old = overlap.mine().get(0).replaced();
    Range added = overlap.mine().get(0).replacement();
    if (overlap.mine().size() > 1 || added.isEmpty() || isTooLong(added)) {
      return false;
    }
    boolean isFirst = old.start() == overlap.base().start();
    boolean isLast = old.end() == overlap.base().end();
    Range there = overlap.inTheirs();
    var bytes = new ByteDiff(later, mine);
    try {
      return (isFirst != isLast || old.isEmpty())
          && ((isFirst && bytes.changesNothing(new Edit(there.head(added.length()), added)))
              || (isLast && bytes.changesNothing(new Edit(there.tail(added.length()), added))));
    } catch (BaseGoneException gone) {
      return false;
    }
  }

  private boolean isText(Merge merge, Content theirs) {
    return Text.begins(mine)
        && Text.begins(theirs)
        && merge.changes().stream().allMatch(change -> Text.fills(mine, change.mine()));
  }

  private List<Overlap> overlaps(Content theirs) {
    List<Range> focus = myEdits.keySet().stream().map(Edit::replaced).toList();
    List<Edit> theirEdits =
        BlockDiff.between(base.blocks(), theirs.blocks(), focus, this::isVaried);
    List<Overlap> coarse =
        Overlap.group(List.copyOf(myEdits.keySet()), theirEdits, Overlap::touches);
    var overlaps = new ArrayList<Overlap>();
    for (int i = 0; i < coarse.size(); i++) {
      long floor = overlaps.isEmpty() ? 0 : overlaps.get(overlaps.size() - 1).base().end();
      long ceiling = i + 1 < coarse.size() ? coarse.get(i + 1).base().start() : base.size();
      overlaps.addAll(refine(coarse.get(i), theirs, new Range(floor, ceiling)));
    }
    return overlaps;
  }

  private boolean isVaried(Range block) {
    try {
      return block.length() <= division.maxBytes()
          && BlockDiff.areVaried(division.finer(block.length()).divide(base, block));
    } catch (BaseGoneException gone) {
      return false;
    }
  }

  private Optional<Edit> trim(Edit blocks) {
    try {
      return isTooLong(blocks.replacement())
          ? Optional.of(blocks)
          : new ByteDiff(base, mine).trim(blocks);
    } catch (BaseGoneException gone) {
      return Optional.of(blocks);
    }
  }

  private List<Overlap> refine(Overlap overlap, Content theirs, Range room) {
    if (!overlap.isContested()
        || isTooLong(overlap.base())
        || isTooLong(overlap.inMine())
        || isTooLong(overlap.inTheirs())) {
      return List.of(overlap);
    }
    try {
      var lines = new LineMerge(base, mine, theirs, division);
      return lines.suits(overlap)
          ? lines.refine(overlap, room)
          : new BlockMerge(base, mine, theirs, division).refine(overlap);
    } catch (BaseGoneException gone) {
      return List.of(overlap);
    }
  }

  private Merge decide(List<Overlap> overlaps, Content theirs) {
    var patch = new ArrayList<Edit>();
    var changes = new ArrayList<Change>();
    long theirGrowth = 0;
    for (Overlap overlap : overlaps) {
      if (overlap.isContested()) {
        changes.add(new Change(overlap.base(), overlap.inMine(), bothAgree(overlap, theirs)));
      } else {
        for (Edit edit : overlap.mine()) {
          patch.add(new Edit(edit.replaced().shift(theirGrowth), edit.replacement()));
          Edit differing = myEdits.getOrDefault(edit, edit);
          changes.add(new Change(differing.replaced(), differing.replacement(), true));
        }
      }
      theirGrowth += overlap.theirs().stream().mapToLong(Edit::growth).sum();
    }
    return new Merge(List.copyOf(patch), List.copyOf(changes));
  }

  private boolean bothAgree(Overlap overlap, Content theirs) {
    var edit = new Edit(overlap.inTheirs(), overlap.inMine());
    try {
      return !isTooLong(edit.replacement()) && new ByteDiff(theirs, mine).changesNothing(edit);
    } catch (BaseGoneException gone) {
      return false;
    }
  }

  private static boolean isTooLong(Range range) {
    return range.length() > MAX_COMPARED_BYTES;
  }
}
