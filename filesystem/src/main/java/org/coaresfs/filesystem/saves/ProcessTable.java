package org.coaresfs.filesystem.saves;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.coaresfs.filesystem.Caller;

/**
 * The host's processes, from /proc. Thread-safe.
 *
 * <p>Reading about a process waits while it is in execve, which closes files on this mount. So hold
 * no lock that a flush needs, and never ask during a flush.
 */
final class ProcessTable {
  /** Fields of /proc/PID/stat, counted from the one after the name. */
  private static final int STATE = 0;

  private static final int SESSION = 3;
  private static final int THREADS = 17;
  private static final int START = 19;

  private static final String GROUP_LABEL = "\nTgid:";

  private final Path root;

  /** Requests carry ids of this process's namespace, and /proc may be another's. */
  private final boolean usable;

  ProcessTable(Path root, long ownId) {
    this.root = root;
    this.usable = isOwn(root, ownId);
  }

  static ProcessTable ofThisHost() {
    return new ProcessTable(Path.of("/proc"), ProcessHandle.current().pid());
  }

  Program of(Caller caller) {
    return read(caller.threadId(), "status")
        .flatMap(status -> find(threadGroup(status)))
        .orElseGet(() -> Program.unseen(caller.uid()));
  }

  boolean isRunning(Program program) {
    return find(program.id()).filter(now -> now.startTicks() == program.startTicks()).isPresent();
  }

  /** Whether the program's session has ended, and its id has gone to another. */
  boolean hasLostItsSession(Program program) {
    return program.isSeen()
        && find((int) program.session())
            .filter(leader -> leader.startTicks() > program.startTicks())
            .isPresent();
  }

  private Optional<Program> find(int id) {
    // The name is in brackets, and may hold anything.
    return read(id, "stat")
        .map(stat -> stat.substring(stat.lastIndexOf(')') + 1).strip().split(" ", -1))
        .filter(fields -> fields.length > START && !hasEnded(fields))
        .map(
            fields ->
                new Program(id, Long.parseLong(fields[START]), Long.parseLong(fields[SESSION])));
  }

  /** The first thread is also a zombie while the others go on without it. */
  private static boolean hasEnded(String[] fields) {
    return "ZX".contains(fields[STATE]) && Integer.parseInt(fields[THREADS]) <= 1;
  }

  private static int threadGroup(String status) {
    int label = status.indexOf(GROUP_LABEL);
    return label < 0
        ? 0
        : Integer.parseInt(
            status
                .substring(label + GROUP_LABEL.length(), status.indexOf('\n', label + 1))
                .strip());
  }

  private Optional<String> read(int id, String file) {
    if (!usable || id <= 0) {
      return Optional.empty();
    }
    try {
      return Optional.of(Files.readString(root.resolve(id + "/" + file), ISO_8859_1));
    } catch (IOException endedOrHidden) {
      return Optional.empty();
    }
  }

  private static boolean isOwn(Path root, long ownId) {
    try {
      return Files.readSymbolicLink(root.resolve("self")).toString().equals(Long.toString(ownId));
    } catch (IOException notMounted) {
      return false;
    }
  }
}
