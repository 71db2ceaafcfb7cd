package org.coaresfs.coares.dap;

import java.util.concurrent.CompletableFuture;
import org.coaresfs.protocol.Fragment;

/** ABD-DAP: whole values on a majority. */
record AbdDap(RegisterGroup group) implements Dap {
  @Override
  public CompletableFuture<TaggedValue> getData(TaggedValue held) {
    return group
        .queryList(held.tag())
        .thenApply(
            lists ->
                lists.stream()
                    .flatMap(list -> list.value().elements().stream())
                    .flatMap(
                        entry ->
                            entry
                                .element()
                                .map(whole -> new TaggedValue(entry.tag(), whole.data()))
                                .stream())
                    .reduce(held, TaggedValue::max));
  }

  @Override
  public CompletableFuture<Void> putData(TaggedValue pair) {
    Fragment whole = new Fragment(pair.value().length(), pair.value());
    return group.put(pair.tag(), position -> whole);
  }
}
