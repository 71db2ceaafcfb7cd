package org.coaresfs.fragmentation.content;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.coaresfs.fragmentation.index.Entry;
import org.coaresfs.fragmentation.index.FileTimes;
import org.jspecify.annotations.Nullable;

/** Which draft, if any, stands in for a file's own working copy. Thread-safe. */
final class Diversion {
  private final Context context;
  private final WorkingCopy own;
  private final Pin pin;
  private final AtomicReference<@Nullable OpenDraft> active = new AtomicReference<>();

  Diversion(Context context, WorkingCopy own, Pin pin) {
    this.context = context;
    this.own = own;
    this.pin = pin;
  }

  /** What the file's reads and changes go to. */
  WorkingCopy copy() {
    OpenDraft draft = active.get();
    return draft == null ? own : draft.copy();
  }

  /** The diverting draft, which starts from this content if there is none yet. In turn. */
  OpenDraft open(List<Entry> root, FileTimes times) throws IOException {
    OpenDraft draft = active.get();
    if (draft == null) {
      draft = new OpenDraft(context, root, times, context.blocks().hold(root), this);
      pin.acquire();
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

  void closed(OpenDraft draft) {
    setDiverting(draft, false);
    pin.release();
  }
}
