package org.coaresfs.fragmentation.content.draft;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.coaresfs.fragmentation.content.resources.EvictionGuard;
import org.coaresfs.fragmentation.content.resources.SharedResources;
import org.coaresfs.fragmentation.content.workingcopy.DetachedCopy;
import org.coaresfs.fragmentation.content.workingcopy.WorkingCopy;
import org.coaresfs.fragmentation.index.Entry;
import org.coaresfs.fragmentation.index.FileTimes;
import org.jspecify.annotations.Nullable;

/** Which draft, if any, stands in for a file's own working copy. Thread-safe. */
public final class DraftSwitch {
  private final SharedResources resources;
  private final WorkingCopy own;
  private final EvictionGuard evictionGuard;
  private final Consumer<Optional<DetachedCopy>> onGivenUp;
  private final AtomicReference<@Nullable OpenDraft> active = new AtomicReference<>();

  public DraftSwitch(
      SharedResources resources,
      WorkingCopy own,
      EvictionGuard evictionGuard,
      Consumer<Optional<DetachedCopy>> onGivenUp) {
    this.onGivenUp = onGivenUp;
    this.resources = resources;
    this.own = own;
    this.evictionGuard = evictionGuard;
  }

  /** What the file's reads and changes go to. */
  public WorkingCopy copy() {
    OpenDraft draft = active.get();
    return draft == null ? own : draft.copy();
  }

  /** The diverting draft, which starts from this content if there is none yet. In turn. */
  public OpenDraft open(List<Entry> root, FileTimes times) throws IOException {
    OpenDraft draft = active.get();
    if (draft == null) {
      draft = new OpenDraft(resources, root, times, resources.blocks().hold(root), this);
      evictionGuard.acquire();
      active.set(draft);
    }
    return draft;
  }

  void setDiverting(OpenDraft draft, boolean diverting) {
    if (diverting && active.getAndSet(draft) != draft) {
      draft.copy().invalidateCaches();
    } else if (!diverting && active.compareAndSet(draft, null)) {
      own.invalidateCaches();
    }
  }

  void givenUp(Optional<DetachedCopy> worthKeeping) {
    onGivenUp.accept(worthKeeping);
  }

  void closed(OpenDraft draft) {
    setDiverting(draft, false);
    evictionGuard.release();
  }
}
