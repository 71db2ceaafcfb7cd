package org.coaresfs.node.admin;

import java.util.List;
import java.util.Optional;

/** A line from the node: any number of progress lines and notices, then one last line. */
public sealed interface AdminReply {
  /** How far a phase has come. A total of zero means that it is not known. */
  record Progress(String phase, long done, long total) implements AdminReply {}

  /** Something the administrator should read now, such as a warning. */
  record Notice(String text) implements AdminReply {}

  /** The command succeeded; the lines are for the administrator. Only status carries a report. */
  record Done(List<String> lines, Optional<StatusReport> status) implements AdminReply {
    public static Done of(List<String> lines) {
      return new Done(lines, Optional.empty());
    }
  }

  /** The command failed; the message is one line that names the cause and the cure. */
  record Failed(AdminException.Kind kind, String message) implements AdminReply {}
}
