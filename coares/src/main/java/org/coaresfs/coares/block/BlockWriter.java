package org.coaresfs.coares.block;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.coaresfs.coares.dap.Fragments;
import org.coaresfs.coares.placement.Placement;
import org.coaresfs.coares.quorum.Nodes;
import org.coaresfs.coares.quorum.Quorum;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.Fragment;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request;

/** One attempt to have blocks stamped at a write quorum of a view's newest configuration. */
final class BlockWriter {
  /** Below this size, sending a block costs less than asking whether it is needed. */
  private static final int ASK_FROM_BYTES = 16 << 10;

  private final Nodes nodes;
  private final View view;
  private final Scheme scheme;
  private final LongConsumer onSent;

  /** The listener hears the size of each fragment that is sent. */
  BlockWriter(Nodes nodes, View view, LongConsumer onSent) {
    this.nodes = nodes;
    this.view = view;
    this.scheme = view.newest().scheme();
    this.onSent = onSent;
  }

  CompletableFuture<Void> put(BlockId id, Bytes value) {
    if (value.length() >= ASK_FROM_BYTES) {
      return ensure(List.of(id), block -> completedFuture(value)).get(0);
    }
    return spread(id, (member, fragment) -> completedFuture(false), () -> completedFuture(value));
  }

  /**
   * Asks each node once which of the blocks it has, and sends it the others. A value is fetched
   * only if some node lacks it. Gives a future for each block.
   */
  List<CompletableFuture<Void>> ensure(
      List<BlockId> ids, Function<BlockId, CompletableFuture<Bytes>> values) {
    Map<Member, List<FragmentId>> questions = new LinkedHashMap<>();
    for (BlockId id : ids) {
      List<Member> group = Placement.group(view.newest(), id);
      for (int i = 0; i < group.size(); i++) {
        questions
            .computeIfAbsent(group.get(i), member -> new ArrayList<>())
            .add(FragmentId.of(id, scheme, i));
      }
    }
    Map<Member, CompletableFuture<Set<FragmentId>>> held = new HashMap<>();
    questions.forEach((member, fragments) -> held.put(member, stampHeld(member, fragments)));
    BiFunction<Member, FragmentId, CompletableFuture<Boolean>> has =
        (member, fragment) ->
            Objects.requireNonNull(held.get(member)).thenApply(set -> set.contains(fragment));
    return ids.stream().map(id -> spread(id, has, () -> values.apply(id))).toList();
  }

  private CompletableFuture<Set<FragmentId>> stampHeld(Member member, List<FragmentId> fragments) {
    return nodes
        .call(
            view,
            member,
            new Request.HaveFragments(view.revision(), fragments, true),
            Reply.Held.class)
        .thenApply(
            reply ->
                IntStream.range(0, fragments.size())
                    .filter(reply.held()::get)
                    .mapToObj(fragments::get)
                    .collect(Collectors.toSet()));
  }

  private CompletableFuture<Void> spread(
      BlockId id,
      BiFunction<Member, FragmentId, CompletableFuture<Boolean>> has,
      Supplier<CompletableFuture<Bytes>> value) {
    CompletableFuture<Void> needed = new CompletableFuture<>();
    CompletableFuture<List<Fragment>> coded =
        needed.thenCompose(now -> value.get()).thenApply(bytes -> Fragments.encode(scheme, bytes));
    List<Member> group = Placement.group(view.newest(), id);
    IntFunction<CompletableFuture<Reply.Done>> store =
        position -> {
          Member member = group.get(position);
          FragmentId fragment = FragmentId.of(id, scheme, position);
          return has.apply(member, fragment)
              .thenCompose(
                  held -> {
                    if (held) {
                      return completedFuture(new Reply.Done());
                    }
                    needed.complete(null);
                    return coded.thenCompose(all -> send(member, fragment, all.get(position)));
                  });
        };
    return Quorum.thorough(nodes, group, scheme.quorum(), store).thenAccept(acks -> {});
  }

  private CompletableFuture<Reply.Done> send(Member member, FragmentId id, Fragment fragment) {
    onSent.accept(fragment.data().length());
    return nodes.call(
        view, member, new Request.PutFragment(view.revision(), id, fragment), Reply.Done.class);
  }
}
