package org.coaresfs.node.snapshot;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.coaresfs.coares.placement.Placement;
import org.coaresfs.fragmentation.tree.GenesisVisitor;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.Tag;
import org.coaresfs.protocol.codec.Bytes;

/** Reads files' genesis blocks as they were at the cut. It has no state of its own. */
record GenesisReader(StillMembers members) {
  private static final int BATCH = 2048;

  /** What one member is to send, and has sent, in the order of the inodes. */
  private record Source(Member member, Deque<RegisterKey> due, Deque<Bytes> arrived) {
    Source(Member member) {
      this(member, new ArrayDeque<>(), new ArrayDeque<>());
    }
  }

  /** Gives the visitor each of these inodes in turn, with no bytes if it was never written. */
  void read(List<Long> inodes, GenesisVisitor visitor) throws IOException {
    for (int done = 0; done < inodes.size(); ) {
      done += readSome(inodes.subList(done, Math.min(inodes.size(), done + BATCH)), visitor);
    }
  }

  /** Says how many it has read, which is fewer than all if a member has been dropped. */
  private int readSome(List<Long> inodes, GenesisVisitor visitor) throws IOException {
    List<RegisterKey> keys = inodes.stream().map(RegisterKey::of).toList();
    Map<Member, List<Tag>> tags = members.tags(keys);
    Map<Member, Source> sources = new HashMap<>();
    List<Optional<Source>> plan = new ArrayList<>();
    for (int index = 0; index < keys.size(); index++) {
      RegisterKey key = keys.get(index);
      Optional<Source> source =
          holder(key, index, tags).map(member -> sources.computeIfAbsent(member, Source::new));
      source.ifPresent(chosen -> chosen.due().add(key));
      plan.add(source);
    }
    for (int index = 0; index < keys.size(); index++) {
      Optional<Source> source = plan.get(index);
      Optional<Bytes> genesis = source.isEmpty() ? Optional.of(Bytes.EMPTY) : next(source.get());
      if (genesis.isEmpty()) {
        return index;
      }
      visitor.file(inodes.get(index), genesis.get());
    }
    return keys.size();
  }

  /**
   * A read after a power cut would take the highest tag of some majority, and any of those is at
   * least that of the last commit. The lowest of them leaves out a put that most nodes never got.
   */
  private Optional<Member> holder(RegisterKey key, int index, Map<Member, List<Tag>> tags) {
    Function<Member, Tag> tagOn = member -> requireNonNull(tags.get(member)).get(index);
    Member holder =
        Placement.group(members.configuration(), key).stream()
            .filter(tags::containsKey)
            .sorted(Comparator.comparing(tagOn))
            .toList()
            .get(members.configuration().scheme().majority() - 1);
    return tagOn.apply(holder).equals(Tag.ZERO) ? Optional.empty() : Optional.of(holder);
  }

  private Optional<Bytes> next(Source source) throws IOException {
    if (source.arrived().isEmpty()) {
      source.arrived().addAll(members.payloads(source.member(), List.copyOf(source.due())));
    }
    source.due().remove();
    return Optional.ofNullable(source.arrived().poll());
  }
}
