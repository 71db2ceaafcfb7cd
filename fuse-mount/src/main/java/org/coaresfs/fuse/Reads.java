package org.coaresfs.fuse;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * The kernel's reads of one open file: those that are being served, and those that began since its
 * last cached write. Its monitor guards it.
 */
final class Reads {
  /** A read that is being served. The kernel keeps its pages locked until it is answered. */
  record Read(Span span, CompletableFuture<Void> answered) {}

  private record Trace(Span span, int thread) {}

  /** What the kernel gives for a thread in a foreign PID namespace. It equals no thread. */
  private static final int UNKNOWN_THREAD = 0;

  private static final int MAX_TRACES = 8;

  /** At most one for each worker. */
  private final List<Read> underWay = new ArrayList<>();

  private final List<Trace> sinceWrite = new ArrayList<>();

  /** Call it before the bytes are read, and {@link #end} once the kernel has them. */
  synchronized Read begin(Span span, int thread) {
    Trace trace = new Trace(span, thread);
    int last = sinceWrite.size() - 1;
    if (last >= 0 && (last == MAX_TRACES - 1 || continues(sinceWrite.get(last), trace))) {
      Trace before = sinceWrite.remove(last);
      trace =
          new Trace(before.span().hull(span), before.thread() == thread ? thread : UNKNOWN_THREAD);
    }
    sinceWrite.add(trace);
    Read read = new Read(span, new CompletableFuture<>());
    underWay.add(read);
    return read;
  }

  void end(Read read) {
    synchronized (this) {
      underWay.remove(read);
    }
    read.answered().complete(null);
  }

  /** In the order of their starts. */
  synchronized List<Span> spansUnderWay() {
    return underWay.stream().map(Read::span).sorted(Comparator.comparingLong(Span::start)).toList();
  }

  /**
   * Notes that a cached write has been made, and gives the part of it that reads may have fetched
   * in between the kernel's taking it and now. The kernel takes a write only once the last one is
   * answered. The writer's own reads come before, but for the faults on a source that maps this
   * file. Those come before the last page is filled.
   */
  synchronized Optional<Span> overtakenPartOf(Span write, int thread, long pageBytes) {
    Span beforeLastPage = new Span(write.start(), (write.end() - 1) / pageBytes * pageBytes);
    Span overtaken = null;
    for (Trace trace : sinceWrite) {
      Span exposed = thread != UNKNOWN_THREAD && thread == trace.thread() ? beforeLastPage : write;
      if (exposed.length() > 0 && trace.span().overlaps(exposed)) {
        Span part = trace.span().within(exposed);
        overtaken = overtaken == null ? part : overtaken.hull(part);
      }
    }
    sinceWrite.clear();
    return Optional.ofNullable(overtaken);
  }

  /** Completes when the reads of these bytes that are under way now have been answered. */
  synchronized CompletableFuture<Void> answered(Span span) {
    return CompletableFuture.allOf(
        underWay.stream()
            .filter(read -> read.span().overlaps(span))
            .map(Read::answered)
            .toArray(CompletableFuture<?>[]::new));
  }

  private static boolean continues(Trace first, Trace second) {
    return first.thread() == second.thread() && first.span().end() == second.span().start();
  }
}
