package org.coaresfs.protocol;

import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;

/** The newest view that a client has heard of. Thread-safe. */
public final class KnownView {
  private final AtomicReference<View> view;
  private final List<Consumer<View>> listeners = new CopyOnWriteArrayList<>();

  public KnownView(View initial) {
    this.view = new AtomicReference<>(initial);
  }

  public View get() {
    return Objects.requireNonNull(view.get());
  }

  /** Takes a decided view if it is a newer one of the same volume, and says whether it was. */
  public boolean learn(View heard) {
    for (View known = get();
        heard.volume().equals(known.volume()) && heard.revision() > known.revision();
        known = get()) {
      if (view.compareAndSet(known, heard)) {
        listeners.forEach(listener -> listener.accept(heard));
        return true;
      }
    }
    return false;
  }

  /**
   * Listeners run on the thread that learnt the view, possibly out of order, and must not block.
   */
  public void onChange(Consumer<View> listener) {
    listeners.add(listener);
  }
}
