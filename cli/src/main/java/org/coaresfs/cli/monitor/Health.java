package org.coaresfs.cli.monitor;

import java.util.List;
import java.util.stream.Collectors;
import org.coaresfs.cli.monitor.http.Page;
import org.coaresfs.cli.process.Printable;

/** Whether a node or a mount can read and write, and in one line why or why not. */
record Health(boolean works, String line) {
  static Health working(String line) {
    return new Health(true, line);
  }

  static Health failing(String line) {
    return new Health(false, line);
  }

  /** 200 if all of them work, and otherwise 503. */
  static Page page(List<Health> all) {
    return Page.plain(
        all.stream().allMatch(Health::works) ? 200 : 503,
        all.stream()
            .map(each -> Printable.escape(each.line()))
            .distinct()
            .collect(Collectors.joining("\n")));
  }
}
