package org.coaresfs.node.collection;

import java.io.IOException;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.Scheme;

/**
 * Sweeps one range of marks on member after member, and counts who holds each. Owned by one thread.
 */
final class Sweeper {
  private final RoundCalls calls;
  private final MarkRange marks;
  private final int batch;
  private final short[] holders;

  Sweeper(RoundCalls calls, MarkRange marks, int batch) {
    this.calls = calls;
    this.marks = marks;
    this.batch = batch;
    this.holders = new short[marks.size()];
  }

  /** Sweeps a member, and tells the listener what each batch freed. */
  void sweep(Member member, Consumer<Freed> listener) throws IOException {
    BitSet held = new BitSet();
    Optional<FragmentId> after = Marks.before(marks.first());
    long from = marks.first();
    while (true) {
      int first = marks.indexOf(from);
      List<Long> marked = marks.slice(first, batch);
      long last = marked.size() < batch ? marks.last() : marked.get(marked.size() - 1);
      Optional<FragmentId> position = after;
      Message.Swept swept =
          calls.call(
              member,
              revision -> new Message.Sweep(revision, position, last, marked, batch),
              Message.Swept.class);
      listener.accept(new Freed(swept.fragments(), swept.bytes(), 0));
      BitSet.valueOf(swept.held().asBuffer()).get(0, marked.size()).stream()
          .forEach(index -> held.set(first + index));
      if (swept.next().isPresent()) {
        after = swept.next();
        from = Marks.prefix(after.get().block());
      } else if (last < marks.last()) {
        from = last + 1;
        after = Marks.before(from);
      } else {
        held.stream().forEach(index -> holders[index]++);
        return;
      }
    }
  }

  /** Once every member is swept: the marks that can be read, but that some node lacks. */
  LongStream incomplete(Scheme scheme) {
    return IntStream.range(0, holders.length)
        .filter(index -> holders[index] >= scheme.k() && holders[index] < scheme.n())
        .mapToLong(marks::get);
  }
}
