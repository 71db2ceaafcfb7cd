package org.coaresfs.cli.harness;

import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;

/**
 * A directory with the processes started for it. Closing it, or the end of the JVM, kills them,
 * unmounts what is below it, and removes it. Logs stay in target/e2e-logs. Any thread may use it.
 */
public final class Sandbox implements AutoCloseable {
  private static final Pattern OCTAL_ESCAPE = Pattern.compile("\\\\([0-7]{3})");

  private static final String FUSE_MAGIC = "65735546";

  private final Path root;
  private final Path logs;
  private final Queue<Running> processes = new ConcurrentLinkedQueue<>();
  private final AtomicInteger started = new AtomicInteger();
  private final AtomicBoolean closed = new AtomicBoolean();

  public Sandbox() {
    // Not /tmp, which may be in memory, where a sync proves nothing.
    root =
        Unchecked.get(
            () -> Files.createTempDirectory(Path.of("/var/tmp"), "coaresfs-test-").toRealPath());
    Unchecked.run(
        () -> Files.setPosixFilePermissions(root, PosixFilePermissions.fromString("rwxr-xr-x")));
    logs = Path.of("target", "e2e-logs").resolve(root.getFileName()).toAbsolutePath();
    Unchecked.run(() -> Files.createDirectories(logs));
    Runtime.getRuntime().addShutdownHook(new Thread(this::close));
  }

  public Path path(String name) {
    return root.resolve(name);
  }

  public Path directory(String name) {
    return Unchecked.get(() -> Files.createDirectories(path(name)));
  }

  /** Starts a program in the background. The name labels its logs. */
  public Running start(String name, List<String> words) {
    Running process =
        new Running(words, logs.resolve("%04d-%s".formatted(started.incrementAndGet(), name)));
    processes.add(process);
    return process;
  }

  public Result run(String... words) {
    return run(List.of(words));
  }

  public Result run(List<String> words) {
    Running process = start("run", words);
    Result result = process.finish();
    processes.remove(process);
    process.discardOutput();
    return result;
  }

  /** Runs the coaresfs command to its end. */
  public Result coaresfs(Object... words) {
    return run(command(words));
  }

  /** The words that run the coaresfs command. */
  public static List<String> command(Object... words) {
    List<String> all = new ArrayList<>(List.of(Installation.launcher()));
    for (Object word : words) {
      all.add(word.toString());
    }
    return all;
  }

  /**
   * Whether a live FUSE file system is mounted there. One call decides: a dead mount that the table
   * lists may be gone a moment later, and then the directory under it answers.
   */
  public boolean serves(Path mountPoint) {
    return mountPoints().contains(mountPoint)
        && run("stat", "--file-system", "--printf=%t", mountPoint.toString())
            .out()
            .equals(FUSE_MAGIC);
  }

  /** Mount points in the sandbox, dead or alive, found without touching any. */
  public List<Path> mountPoints() {
    return Unchecked.get(() -> Files.readAllLines(Path.of("/proc/self/mounts"))).stream()
        .map(line -> Path.of(unescape(line.split(" ")[1])))
        .filter(path -> path.startsWith(root))
        .toList();
  }

  @Override
  public void close() {
    if (closed.getAndSet(true)) {
      return;
    }
    // All are signalled first: a process stuck in a mount dies only after that mount has.
    processes.forEach(Running::destroy);
    for (Path mountPoint : mountPoints()) {
      run("umount", "--force", "--lazy", "--no-canonicalize", mountPoint.toString());
    }
    processes.forEach(Running::finish);
    run("rm", "-rf", "--one-file-system", root.toString()).succeeded();
  }

  private static String unescape(String field) {
    return OCTAL_ESCAPE
        .matcher(field)
        .replaceAll(code -> "\\" + (char) Integer.parseInt(code.group(1), 8));
  }
}
