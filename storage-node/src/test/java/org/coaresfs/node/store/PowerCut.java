package org.coaresfs.node.store;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * A disk that remembers each file as it was when last synced, and can give the data directory that
 * a power cut would leave. It also holds up or fails the syncs of chosen files.
 */
final class PowerCut implements Disk {
  private final Path shadow;
  private volatile Predicate<Path> failing = path -> false;
  private volatile CompletableFuture<Void> segmentGate = CompletableFuture.completedFuture(null);
  final AtomicInteger syncs = new AtomicInteger();

  /** Call it while the data directory is closed. The index is taken never to be flushed again. */
  PowerCut(Path data, Path shadow) throws IOException {
    this.shadow = shadow;
    copy(data, shadow);
  }

  @Override
  public void sync(Path path, FileChannel file) throws IOException {
    syncs.incrementAndGet();
    if (failing.test(path)) {
      throw new IOException("Input/output error");
    }
    if (isSegment(path)) {
      segmentGate.join();
    }
    synchronized (this) {
      Files.copy(
          path,
          shadow.resolve(isSegment(path) ? "blocks" : "").resolve(path.getFileName()),
          StandardCopyOption.REPLACE_EXISTING);
    }
  }

  static boolean isSegment(Path path) {
    return path.toString().endsWith(".seg");
  }

  void fail(Predicate<Path> files) {
    failing = files;
  }

  void holdSegmentSyncsUntil(CompletableFuture<Void> gate) {
    segmentGate = gate;
  }

  synchronized Path cut(Path target) throws IOException {
    copy(shadow, target);
    return target;
  }

  static void copy(Path from, Path to) throws IOException {
    try (Stream<Path> tree = Files.walk(from)) {
      for (Path entry : tree.filter(entry -> !entry.endsWith(Space.BALLAST)).toList()) {
        Files.copy(entry, to.resolve(from.relativize(entry)));
      }
    }
  }
}
