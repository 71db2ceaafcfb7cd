package org.coaresfs.filesystem.inspect;

import java.time.Duration;
import java.util.List;
import org.coaresfs.fragmentation.blocks.CacheUse;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.View;

/**
 * How a client fares.
 *
 * @param silent the members of the view that did not answer it just now
 * @param dirtyBytes what its uncommitted changes and write buffers take
 */
public record ClientVitals(
    View view, List<Member> silent, Duration sinceRenewal, CacheUse cache, long dirtyBytes) {
  /** How many more members may fall silent with writes still working; below 0 they do not. */
  public long spareMembers() {
    return view.configurations().stream()
        .mapToLong(
            each ->
                (each.equals(view.newest())
                        ? each.scheme().writeTolerance()
                        : each.scheme().readTolerance())
                    - silent.stream().filter(member -> each.contains(member.id())).count())
        .min()
        .orElseThrow();
  }
}
