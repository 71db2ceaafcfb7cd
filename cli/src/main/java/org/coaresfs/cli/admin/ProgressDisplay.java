package org.coaresfs.cli.admin;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.coaresfs.cli.process.Printable;
import org.coaresfs.node.admin.AdminListener;
import org.coaresfs.node.admin.AdminReply.Progress;
import org.jspecify.annotations.Nullable;

/**
 * Shows progress as a bar for each phase on a terminal, and elsewhere as a line every few seconds.
 * Owned by the thread that runs the command.
 */
public final class ProgressDisplay implements AdminListener, AutoCloseable {
  private static final long LINE_INTERVAL_NANOS = TimeUnit.SECONDS.toNanos(5);
  private static final int BAR_COLUMNS = 79;

  private final PrintWriter err;
  private final boolean terminal = standardErrorIsTerminal();
  private @Nullable Progress shown;
  private long shownAtNanos;
  private @Nullable ProgressBar bar;

  public ProgressDisplay(PrintWriter err) {
    this.err = err;
  }

  @Override
  public void progress(Progress progress) {
    boolean newPhase = shown == null || !shown.phase().equals(progress.phase());
    if (newPhase) {
      close();
    }
    boolean finished = progress.total() > 0 && progress.done() == progress.total();
    if (terminal && progress.total() > 0) {
      draw(progress);
    } else if (newPhase
        || (finished && !progress.equals(shown))
        || System.nanoTime() - shownAtNanos > LINE_INTERVAL_NANOS) {
      err.println(Printable.escape(progress.phase()) + count(progress));
      shownAtNanos = System.nanoTime();
    }
    shown = progress;
  }

  @Override
  public void notice(String text) {
    close();
    err.println(Printable.escape(text));
  }

  @Override
  public void close() {
    if (bar != null) {
      bar.close();
      bar = null;
      err.println();
    }
  }

  private void draw(Progress progress) {
    if (bar == null) {
      bar =
          new ProgressBarBuilder()
              .setTaskName(Printable.escape(progress.phase()))
              .setInitialMax(progress.total())
              .setStyle(ProgressBarStyle.ASCII)
              .setUpdateIntervalMillis(200)
              .setConsumer(
                  new DelegatingProgressBarConsumer(line -> err.printf("\r%s", line), BAR_COLUMNS))
              .build();
    }
    bar.maxHint(progress.total()).stepTo(progress.done());
  }

  private static String count(Progress progress) {
    if (progress.total() > 0) {
      return ": " + progress.done() + " of " + progress.total();
    }
    return progress.done() > 0 ? ": " + progress.done() : "";
  }

  /** {@code System.console()} tells only of standard input and output. */
  private static boolean standardErrorIsTerminal() {
    try {
      String device = Files.readSymbolicLink(Path.of("/proc/self/fd/2")).toString();
      return device.startsWith("/dev/pts/") || device.startsWith("/dev/tty");
    } catch (IOException withoutProc) {
      return false;
    }
  }
}
