package org.coaresfs.filesystem.saves;

import java.io.Closeable;
import java.io.IOException;
import org.coaresfs.filesystem.update.Name;
import org.coaresfs.fragmentation.content.Draft;
import org.coaresfs.fragmentation.content.FileContent;

/**
 * A file being rewritten from its start. Guarded by its {@link SavedFile}'s lock.
 *
 * <p>This mount sees the draft while it has unpublished changes, and otherwise the merged file. The
 * kernel reports the last close only some time after it has returned, so the switch cannot wait for
 * that.
 */
final class SaveInPlace implements Closeable {
  /** A writer who never pauses is published after this many ticks. */
  private static final int MAX_UNPUBLISHED_TICKS = 6;

  private static final long NEVER = -1;

  private final Save save;
  private final Publisher publisher;
  private final Draft draft;
  private volatile boolean showing = true;

  /** The draft's change count at these moments. */
  private long whenEmptied = NEVER;

  private long whenPublished = NEVER;
  private long whenTicked = NEVER;

  private boolean skippedFlush;
  private int unpublishedTicks;

  /** Takes over the publisher and the draft. {@link #empty} must follow. */
  SaveInPlace(Save save, Publisher publisher, Draft draft) {
    this.save = save;
    this.publisher = publisher;
    this.draft = draft;
  }

  void empty(FileContent file) throws IOException {
    file.truncate(0);
    whenEmptied = draft.changeCount();
    skippedFlush = false;
  }

  /** Needs no lock. */
  boolean isShowing() {
    return showing;
  }

  void show(boolean shown) {
    if (showing != shown) {
      draft.setDiverting(shown);
      showing = shown;
    }
  }

  /** A shell closes a descriptor of {@code > file} once before anything is written. */
  void flush(Name name) throws IOException {
    if (draft.changeCount() == whenEmptied && !skippedFlush) {
      skippedFlush = true;
    } else {
      publish(name);
    }
  }

  /** Keeps a writer who never closes, such as a log, from staying unpublished. */
  void tick(Name name) throws IOException {
    long changes = draft.changeCount();
    boolean paused = changes == whenTicked;
    whenTicked = changes;
    if (changes != whenEmptied && changes != whenPublished) {
      unpublishedTicks++;
      if (paused || unpublishedTicks >= MAX_UNPUBLISHED_TICKS) {
        publish(name);
      }
    }
  }

  void publish(Name name) throws IOException {
    long changes = draft.changeCount();
    if (changes != whenPublished) {
      save.done(name, publisher.publish(name, draft.version(), draft::checkLocks));
      whenPublished = changes;
      unpublishedTicks = 0;
    }
    show(false);
  }

  /** For a save that ends unpublished. Other descriptors may have written to it too. */
  void giveUp() {
    draft.giveUp();
  }

  @Override
  public void close() throws IOException {
    showing = false;
    draft.close();
    publisher.close();
  }
}
