package org.coaresfs.cli.undo;

import java.io.PrintWriter;
import org.coaresfs.cli.process.Failure;

/** What a restore has done, and what it could not do. One thread owns it. */
final class Outcome {
  private long entries;
  private long leftOut;
  private long newOwners;
  private long lostAttributes;
  private long lostLinks;
  private long published;
  private String firstLeftOut = "";
  private String failed = "";
  private String caveat = "";

  void restored() {
    entries++;
  }

  void leftOut(Trail entry) {
    if (leftOut++ == 0) {
      firstLeftOut = entry.text();
    }
  }

  void caveat(String sentence) {
    caveat = sentence;
  }

  void ownerChanged() {
    newOwners++;
  }

  void attributeLost() {
    lostAttributes++;
  }

  void linkLost() {
    lostLinks++;
  }

  /** What has been restored so far has its real name. */
  void published() {
    published = entries;
  }

  /** The innermost entry tells first. */
  void failedAt(Trail entry) {
    failed = failed.isEmpty() ? entry.text() : failed;
  }

  boolean isEmpty() {
    return entries == 0 && leftOut == 0;
  }

  /** Begins the message of a failure. */
  String stoppedAt(Location target) {
    return "cannot restore "
        + target.text()
        + (failed.contains("/") ? ", at " + failed : "")
        + (published > 0 ? ", after " + entries(published) : "");
  }

  /** Fails if something was left out. */
  void report(Location target, PrintWriter out) {
    out.println("Restored " + target.text() + (entries == 1 ? "" : ": " + entries(entries)));
    if (!caveat.isEmpty()) {
      out.println(caveat);
    }
    if (newOwners > 0) {
      out.println(entries(newOwners) + " got your user or group: only root can give files away.");
    }
    if (lostAttributes > 0) {
      out.println("Extended attributes that you may not set there: " + lostAttributes);
    }
    if (lostLinks > 0) {
      out.println("Hard links that became, or may have become, separate files: " + lostLinks);
    }
    if (leftOut > 0) {
      throw new Failure(
          "left out "
              + entries(leftOut)
              + " that you may not read or make, such as "
              + firstLeftOut
              + "; root can restore each by its path");
    }
  }

  private static String entries(long count) {
    return count + (count == 1 ? " entry" : " entries");
  }
}
