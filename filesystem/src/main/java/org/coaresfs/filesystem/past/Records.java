package org.coaresfs.filesystem.past;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.coaresfs.fragmentation.content.ContentStore;
import org.coaresfs.fragmentation.content.FileVersion;
import org.coaresfs.namespace.names.Attributes;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Place;
import org.coaresfs.namespace.past.History;
import org.coaresfs.namespace.past.KeptVersion;
import org.coaresfs.namespace.past.Overview;
import org.coaresfs.namespace.past.Page;
import org.coaresfs.namespace.past.Policy;
import org.coaresfs.namespace.past.Tenure;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.time.Waiter;

/** Reads history's long answers page by page. It has no state of its own. */
record Records(Policy policy, History history, ContentStore contents, Waiter waiter) {
  /** No list that is held in memory is longer; what is left out is the oldest. */
  static final int MAX_LISTED = 10_000;

  /** Hears of one item, and says whether it wants more. */
  interface Visitor<T> {
    boolean visit(T item) throws IOException;
  }

  <T> T await(CompletableFuture<T> call) throws IOException {
    return waiter.await(call);
  }

  Overview overview() throws IOException {
    return waiter.await(policy.overview());
  }

  /** Newest first. */
  List<Tenure> tenures(InodeId directory, Bytes name) throws IOException {
    List<Tenure> all = new ArrayList<>();
    each(
        Bytes.EMPTY,
        from -> history.tenures(new Place(directory, name), from),
        tenure -> all.add(tenure) && all.size() < MAX_LISTED);
    return all;
  }

  /** The newest tenure of each name, ascending. */
  void names(InodeId directory, Bytes after, Visitor<Tenure> visitor) throws IOException {
    each(after, from -> history.names(directory, from), visitor);
  }

  /** Newest first. */
  void versions(InodeId inode, Visitor<KeptVersion> visitor) throws IOException {
    each(Bytes.EMPTY, from -> history.versions(inode, from), visitor);
  }

  /** What a file that lives or is kept holds now. */
  FileVersion lastContent(InodeId inode) throws IOException {
    FileVersion content = contents.stored(inode.value());
    if (content.size() == 0) {
      // A register that was collected reads like one that was never written.
      attributes(inode);
    }
    return content;
  }

  Attributes attributes(InodeId inode) throws IOException {
    return unlessExpired(history.attributes(inode));
  }

  <T> T unlessExpired(CompletableFuture<T> call) throws IOException {
    try {
      return waiter.await(call);
    } catch (ErrnoException e) {
      throw e.errno() == Errno.ESTALE
          ? new ErrnoException(Errno.ESTALE, "history no longer has this file")
          : e;
    }
  }

  private <T> void each(
      Bytes first, Function<Bytes, CompletableFuture<Page<T>>> pages, Visitor<T> visitor)
      throws IOException {
    for (Optional<Bytes> from = Optional.of(first); from.isPresent(); ) {
      Page<T> page = waiter.await(pages.apply(from.get()));
      for (T item : page.items()) {
        if (!visitor.visit(item)) {
          return;
        }
      }
      from = page.next();
    }
  }
}
