package org.coaresfs.coares.dap;

import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.coares.quorum.Quorum;
import org.coaresfs.coares.quorum.Setback;
import org.coaresfs.protocol.Fragment;
import org.coaresfs.protocol.Tag;
import org.coaresfs.protocol.message.Reply;

/** EC-DAPopt: one coded element on each node, and quorums that share k nodes. */
record EcDap(RegisterGroup group) implements Dap {
  @Override
  public CompletableFuture<TaggedValue> getData(TaggedValue held) {
    return group.queryList(held.tag()).thenApply(lists -> highestDecodable(lists, held));
  }

  private TaggedValue highestDecodable(
      List<Quorum.Answer<Reply.Elements>> lists, TaggedValue held) {
    NavigableMap<Tag, Map<Integer, Fragment>> elements = new TreeMap<>();
    Tag dropped = Tag.ZERO;
    for (Quorum.Answer<Reply.Elements> list : lists) {
      dropped = dropped.max(list.value().dropped());
      for (Reply.Element entry : list.value().elements()) {
        entry
            .element()
            .ifPresent(
                coded ->
                    elements
                        .computeIfAbsent(entry.tag(), tag -> new TreeMap<>())
                        .put(list.position(), coded));
      }
    }
    elements.values().removeIf(coded -> coded.size() < group.scheme().k());
    Tag highest = elements.isEmpty() ? held.tag() : elements.lastKey();
    // A dropped tag may be the complete one that this read must not miss, so only a higher one will
    // do.
    if (!dropped.equals(Tag.ZERO) && !highest.isAbove(dropped)) {
      throw Setback.contention(dropped);
    }
    return elements.isEmpty()
        ? held
        : new TaggedValue(
            highest, Fragments.decode(group.scheme().k(), elements.lastEntry().getValue()));
  }

  @Override
  public CompletableFuture<Void> putData(TaggedValue pair) {
    return group
        .put(pair.tag(), Fragments.encode(group.scheme(), pair.value())::get)
        .thenRun(() -> group.markComplete(pair.tag()));
  }
}
