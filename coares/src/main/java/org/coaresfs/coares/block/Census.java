package org.coaresfs.coares.block;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.coares.placement.Placement;
import org.coaresfs.coares.quorum.Nodes;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.Configuration;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.transport.NodeException;

/** Asks the nodes of some blocks, in one view, whether they hold them. It changes nothing. */
record Census(Nodes nodes, View view) {
  private record Place(Member node, FragmentId fragment) {}

  CompletableFuture<Map<BlockId, List<Copy>>> take(Set<BlockId> blocks) {
    Set<Place> places = new LinkedHashSet<>();
    for (BlockId block : blocks) {
      for (Configuration configuration : view.configurations()) {
        List<Member> group = Placement.group(configuration, block);
        for (int i = 0; i < group.size(); i++) {
          places.add(new Place(group.get(i), FragmentId.of(block, configuration.scheme(), i)));
        }
      }
    }
    Map<Member, List<Place>> byNode = new LinkedHashMap<>();
    places.forEach(
        place -> byNode.computeIfAbsent(place.node(), node -> new ArrayList<>()).add(place));
    return Futures.collect(byNode.values().stream().map(this::ask).toList())
        .thenApply(answers -> byBlock(places, answers));
  }

  private CompletableFuture<Map<Place, Copy.State>> ask(List<Place> places) {
    List<FragmentId> ids = places.stream().map(Place::fragment).toList();
    Request.HaveFragments question = new Request.HaveFragments(view.revision(), ids, false);
    return nodes
        .call(view, places.get(0).node(), question, Reply.Held.class)
        .thenApply(
            reply -> {
              Map<Place, Copy.State> states = new HashMap<>();
              for (int i = 0; i < Math.min(places.size(), reply.held().size()); i++) {
                states.put(
                    places.get(i), reply.held().get(i) ? Copy.State.HELD : Copy.State.MISSING);
              }
              return states;
            })
        .exceptionallyCompose(
            failure ->
                Futures.cause(failure) instanceof NodeException
                    ? completedFuture(Map.of())
                    : failedFuture(failure));
  }

  private static Map<BlockId, List<Copy>> byBlock(
      Set<Place> places, List<Map<Place, Copy.State>> answers) {
    Map<Place, Copy.State> states = new HashMap<>();
    answers.forEach(states::putAll);
    Map<BlockId, List<Copy>> copies = new HashMap<>();
    for (Place place : places) {
      copies
          .computeIfAbsent(place.fragment().block(), block -> new ArrayList<>())
          .add(
              new Copy(
                  place.node(),
                  place.fragment(),
                  states.getOrDefault(place, Copy.State.NO_ANSWER)));
    }
    return copies;
  }
}
