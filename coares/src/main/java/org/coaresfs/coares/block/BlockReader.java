package org.coaresfs.coares.block;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.stream.IntStream;
import org.coaresfs.coares.block.BlockSearch.Result;
import org.coaresfs.coares.block.BlockSearch.Source;
import org.coaresfs.coares.erasure.ErasureCode;
import org.coaresfs.coares.placement.Placement;
import org.coaresfs.coares.quorum.Nodes;
import org.coaresfs.coares.quorum.Setback;
import org.coaresfs.coares.quorum.UnavailableException;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.Configuration;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Encoder;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.time.Scheduler;

/** Single attempts to read write-once blocks within one view. */
record BlockReader(Nodes nodes, View view) {
  /** The whole block. While nodes that may have it are away, its absence counts as an outage. */
  CompletableFuture<Bytes> read(BlockId id) {
    return search(id)
        .thenCompose(
            result ->
                result
                    .value()
                    .map(CompletableFuture::completedFuture)
                    .orElseGet(() -> failedFuture(absence(id, result))));
  }

  /**
   * The whole block, or {@link BlockMissingException} if the nodes that answer now cannot give it.
   */
  CompletableFuture<Bytes> readFromLiveNodes(BlockId id) {
    return search(id)
        .thenCompose(
            result ->
                result
                    .value()
                    .map(CompletableFuture::completedFuture)
                    .orElseGet(() -> failedFuture(new BlockMissingException(id))));
  }

  /** A range, read by itself where that works and else cut from the whole block. */
  CompletableFuture<Bytes> read(BlockId id, int blockLength, int offset, int length) {
    List<Source> sources = sources(view.current(), id);
    int k = view.current().scheme().k();
    CompletableFuture<Optional<Bytes>> direct =
        k == 1
            ? range(sources, offset, length)
            : striped(sources, ErasureCode.fragmentLength(blockLength, k), offset, length);
    return direct.thenCompose(
        found ->
            found
                .map(CompletableFuture::completedFuture)
                .orElseGet(
                    () -> read(id).thenApply(whole -> whole.slice(offset, length).compact())));
  }

  /** Data fragment i is the i-th slice of the block, so a range needs no decoding. */
  private CompletableFuture<Optional<Bytes>> striped(
      List<Source> sources, int fragmentLength, int offset, int length) {
    List<CompletableFuture<Optional<Bytes>>> parts = new ArrayList<>();
    for (int at = offset; at < offset + length; ) {
      Source source = sources.get(at / fragmentLength);
      if (nodes.isSuspect(source.member())) {
        return completedFuture(Optional.empty());
      }
      int count = Math.min(offset + length - at, fragmentLength - at % fragmentLength);
      parts.add(range(List.of(source), at % fragmentLength, count));
      at += count;
    }
    CompletableFuture<Optional<Bytes>> joined =
        Futures.collect(parts).thenApply(all -> join(all, length));
    Scheduler.Alarm hedge =
        nodes.scheduler().schedule(BlockSearch.HEDGE, () -> joined.complete(Optional.empty()));
    return joined.whenComplete((value, failure) -> hedge.cancel());
  }

  private static Optional<Bytes> join(List<Optional<Bytes>> parts, int length) {
    Encoder joined = new Encoder(length);
    parts.forEach(part -> part.ifPresent(joined::raw));
    return joined.size() == length ? Optional.of(joined.toBytes()) : Optional.empty();
  }

  private CompletableFuture<Optional<Bytes>> range(List<Source> sources, int offset, int length) {
    return new BlockSearch(
            nodes,
            sources,
            fragment -> new Request.GetFragment(fragment, offset, length),
            Assembly.RANGE)
        .start()
        .thenApply(result -> result.value().filter(bytes -> bytes.length() == length));
  }

  private CompletableFuture<Result> search(BlockId id) {
    List<Source> sources =
        view.configurations().stream().flatMap(c -> sources(c, id).stream()).distinct().toList();
    return new BlockSearch(nodes, sources, Request.GetFragment::whole, new VerifiedAssembly(id))
        .start()
        .thenCompose(
            result -> result.value().isPresent() ? completedFuture(result) : confirmView(result));
  }

  /** Reads name no view, so a miss may only mean that the block has moved on with a newer one. */
  private CompletableFuture<Result> confirmView(Result result) {
    Request.HaveFragments nothing = new Request.HaveFragments(view.revision(), List.of(), false);
    return Futures.all(
            result.lacking().stream()
                .map(source -> nodes.call(view, source.member(), nothing, Reply.Held.class))
                .toList())
        .handle(
            (done, failure) -> {
              if (nodes.view().revision() > view.revision()) {
                throw Setback.newerView();
              } else if (failure != null) {
                throw new CompletionException(
                    new UnavailableException(
                        String.valueOf(Futures.cause(failure).getMessage()), failure));
              }
              return result;
            });
  }

  /**
   * A block is gone if, in each configuration, the nodes that deny it leave too few to decode it.
   */
  private IOException absence(BlockId id, Result result) {
    boolean gone =
        result.problems().isEmpty()
            || view.configurations().stream()
                .allMatch(
                    c ->
                        sources(c, id).stream().filter(result.lacking()::contains).count()
                            > c.scheme().n() - c.scheme().k());
    return gone
        ? new BlockMissingException(id)
        : new UnavailableException(
            "cannot read block " + id + ": " + String.join("; ", result.problems()));
  }

  private static List<Source> sources(Configuration configuration, BlockId id) {
    List<Member> group = Placement.group(configuration, id);
    return IntStream.range(0, group.size())
        .mapToObj(i -> new Source(group.get(i), FragmentId.of(id, configuration.scheme(), i)))
        .toList();
  }
}
