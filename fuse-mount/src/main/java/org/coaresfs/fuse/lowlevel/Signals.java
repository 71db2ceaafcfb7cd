package org.coaresfs.fuse.lowlevel;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;

/** What a caller's pending signals say about how much it wants its call to end. */
enum Signals {
  /** Only signals that programs get all the time, and expect no file access to notice. */
  ROUTINE,
  /** A signal such as an alarm, or one that cannot be seen from here. */
  OTHER,
  /** A request to stop, such as Ctrl-C. */
  STOP,
  /** The caller dies as soon as its call returns. */
  FATAL;

  private static final long KILL = mask(9);

  /** HUP, INT, QUIT and TERM. */
  private static final long STOPPING = mask(1, 2, 3, 15);

  /** CHLD, CONT, STOP, TSTP, URG, VTALRM, PROF, WINCH and IO. */
  private static final long EVERYDAY = mask(17, 18, 19, 20, 23, 26, 27, 28, 29);

  static Signals pendingFor(int threadId) {
    try {
      return of(Files.readAllLines(Path.of("/proc/" + threadId + "/status"), ISO_8859_1));
    } catch (IOException e) {
      return OTHER;
    }
  }

  /** From the lines of a thread's status file. */
  static Signals of(List<String> status) {
    long pending =
        (field(status, "SigPnd:") | field(status, "ShdPnd:")) & ~field(status, "SigBlk:");
    if ((pending & KILL) != 0) {
      return FATAL;
    }
    if ((pending & STOPPING) != 0) {
      return STOP;
    }
    // With none pending, the kernel woke the thread for work of its own, such as a tracer's.
    return (pending & ~EVERYDAY) == 0 ? ROUTINE : OTHER;
  }

  /** Whether a call that has lasted this long is to end for these signals. */
  boolean end(Duration lasted, boolean repeatable) {
    return switch (this) {
      case FATAL -> lasted.toMillis() >= 1000;
      case STOP -> lasted.toMillis() >= 2000;
      case OTHER -> repeatable && lasted.toMillis() >= 4000;
      case ROUTINE -> false;
    };
  }

  private static long field(List<String> status, String label) {
    return status.stream()
        .filter(line -> line.startsWith(label))
        .mapToLong(line -> Long.parseUnsignedLong(line.substring(label.length()).strip(), 16))
        .findFirst()
        .orElse(0);
  }

  private static long mask(int... signals) {
    return IntStream.of(signals).mapToLong(signal -> 1L << (signal - 1)).sum();
  }
}
