package org.coaresfs.filesystem.frozen;

import org.coaresfs.protocol.codec.Bytes;
import java.nio.file.Files;
import java.util.HashMap;
import java.io.IOException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import java.util.Map;
import java.nio.file.Path;
import java.io.RandomAccessFile;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.locks.LockSupport;
/**
 * The system call that a thread is waiting in. The kernel looks a name up before it makes it, and
 * does not say why, so only this tells {@code mkdir .coaresfs} from {@code ls .coaresfs}.
 */
final class PendingCall {
  private static final Logger LOG = LoggerFactory.getLogger(PendingCall.class);
  private static final int O_CREAT = 0100;
  private static final int PATH_BYTES = 4096;
  private static final int MAX_TRIES = 100;
  private static final long PAUSE_NANOS = 200_000;
  private static final boolean X86 = "amd64".equals(System.getProperty("os.arch"));

  /** Which argument is the new name, for mkdir, mknod, symlink, link, rename and creat. */
  private static final Map<Long, Integer> MAKERS =
      X86
          ? table(83, 1, 258, 2, 133, 1, 259, 2, 88, 2, 266, 3, 86, 2, 265, 4, 82, 2, 264, 4, 316, 4, 85, 1)
          : table(34, 2, 33, 2, 36, 3, 37, 4, 38, 4, 276, 4);

  /** The same for open and openat, whose flags come next. */
  private static final Map<Long, Integer> OPENERS = X86 ? table(2, 1, 257, 2) : table(56, 2);

  /** Earlier kernels would have the question wait for a lock that execve holds during lookups. */
  private static final boolean MAY_ASK =
      !System.getProperty("os.version", "").matches("5\\.[0-7](\\D.*)?");

  private PendingCall() {}

  /** Whether the call makes an entry of that name. It is no if this process may not know. */
  static boolean makes(int threadId, Bytes name) {
    if (threadId == 0 || !MAY_ASK) {
      return false;
    }
    try {
      String[] call = call(threadId);
      long number = Long.parseLong(call[0]);
      int position = MAKERS.getOrDefault(number, OPENERS.getOrDefault(number, 0));
      if (position == 0
          || (OPENERS.containsKey(number) && (argument(call, position + 1) & O_CREAT) == 0)) {
        return false;
      }
      String path = "/" + string(threadId, argument(call, position));
      return path.replaceFirst("/+$", "").endsWith("/" + name.toUtf8());
    } catch (IOException | NumberFormatException e) {
      LOG.debug("The call of thread {} is not known: {}", threadId, e.toString());
      return false;
    }
  }

  /** A thread that has only just sent its request is still running. */
  private static String[] call(int threadId) throws IOException {
    for (int tries = 0; tries < MAX_TRIES; tries++) {
      String line = Files.readString(Path.of("/proc/" + threadId + "/syscall")).strip();
      if (!line.equals("running")) {
        return line.split(" ", -1);
      }
      LockSupport.parkNanos(PAUSE_NANOS);
    }
    throw new IOException("it kept running");
  }

  private static long argument(String[] call, int position) {
    return Long.parseUnsignedLong(call[position].substring("0x".length()), 16);
  }

  /** It reads no page beyond the string's, which the kernel has just read too. */
  private static String string(int threadId, long address) throws IOException {
    StringBuilder text = new StringBuilder();
    try (RandomAccessFile memory = new RandomAccessFile("/proc/" + threadId + "/mem", "r")) {
      memory.seek(address);
      while (text.indexOf("\0") < 0 && text.length() < PATH_BYTES) {
        byte[] piece = new byte[PATH_BYTES - (int) ((address + text.length()) % PATH_BYTES)];
        memory.readFully(piece);
        text.append(new String(piece, StandardCharsets.ISO_8859_1));
      }
    }
    return text.substring(0, Math.max(0, text.indexOf("\0")));
  }

  private static Map<Long, Integer> table(int... callsAndPositions) {
    Map<Long, Integer> table = new HashMap<>();
    for (int i = 0; i < callsAndPositions.length; i += 2) {
      table.put((long) callsAndPositions[i], callsAndPositions[i + 1]);
    }
    return Map.copyOf(table);
  }
}
