package org.coaresfs.filesystem.saves;

/**
 * A process of this host, with all its threads. The time of its start tells it from a later one
 * with the same id.
 *
 * @param id 0 for a process that this mount cannot see
 * @param session as for setsid(2). Each user's unseen processes share a negative one.
 */
record Program(int id, long startTicks, long session) {
  static Program unseen(int uid) {
    return new Program(0, 0, -1 - Integer.toUnsignedLong(uid));
  }

  boolean isSeen() {
    return id != 0;
  }

  /** Equal for as long as the process lives, also if it moves to another session. */
  Program identity() {
    return new Program(id, startTicks, 0);
  }
}
