package org.coaresfs.fragmentation.blocks;

import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.time.Futures;
import org.jspecify.annotations.Nullable;

/**
 * Fetches a value once, however many ask while it is on its way. It is handed to a cache before it
 * stops being under way, so look here first and there second. Thread-safe.
 */
final class SharedFetches<V> {
  private final Function<BlockId, CompletableFuture<V>> source;
  private final BiConsumer<BlockId, V> cache;
  private final Map<BlockId, CompletableFuture<V>> fetching = new ConcurrentHashMap<>();

  SharedFetches(Function<BlockId, CompletableFuture<V>> source, BiConsumer<BlockId, V> cache) {
    this.source = source;
    this.cache = cache;
  }

  @Nullable CompletableFuture<V> underWay(BlockId id) {
    return fetching.get(id);
  }

  /** Joins the fetch that is under way, or begins one. A failure is not remembered. */
  CompletableFuture<V> get(BlockId id) {
    CompletableFuture<V> result = new CompletableFuture<>();
    CompletableFuture<V> earlier = fetching.putIfAbsent(id, result);
    if (earlier != null) {
      return earlier;
    }
    Futures.start(() -> source.apply(id))
        .thenApply(
            value -> {
              cache.accept(id, value);
              return value;
            })
        .whenComplete(
            (value, failure) -> {
              fetching.remove(id);
              if (failure == null) {
                result.complete(value);
              } else {
                result.completeExceptionally(Futures.cause(failure));
              }
            });
    return result;
  }
}
