package org.coaresfs.node.reconfig;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.coares.Coares;
import org.coaresfs.coares.block.BlockMissingException;
import org.coaresfs.coares.reconfig.KeyPages;
import org.coaresfs.coares.register.Versioned;
import org.coaresfs.fragmentation.index.BlockWalker;
import org.coaresfs.fragmentation.index.IndexPage;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.MalformedException;
import org.coaresfs.protocol.message.KeyKind;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.time.Waiter;

/**
 * The files and snapshots that name unreadable blocks.
 *
 * @param names of the first thousand, each quoted and safe to print
 * @param snapshots the names of all that are harmed, quoted likewise
 */
record LostFiles(long count, List<String> names, List<String> snapshots) {
  private static final int MAX_NAMES = 1000;
  private static final int READS_AT_ONCE = 64;

  /**
   * Reads every genesis block. Other blocks are history's, or the remains of unfinished uploads.
   */
  static LostFiles find(Coares coares, Group group, Set<BlockId> unreadable) throws IOException {
    long count = 0;
    List<String> names = new ArrayList<>();
    KeyPages pages = coares.keys(KeyKind.STRICT);
    for (List<Bytes> keys = await(pages.next()); !keys.isEmpty(); keys = await(pages.next())) {
      List<Long> harmed = new ArrayList<>();
      for (List<Bytes> batch : Futures.batches(keys, READS_AT_ONCE)) {
        harmed.addAll(harmedAmong(coares, batch, unreadable));
      }
      Collection<String> found =
          harmed.isEmpty() ? List.of() : new TreeMap<>(group.names(harmed)).values();
      count += found.size();
      found.stream().limit(MAX_NAMES - names.size()).map(LostFiles::quote).forEach(names::add);
    }
    List<String> snapshots =
        new LostSnapshots(coares, unreadable, genesis -> check(coares, genesis, unreadable))
            .find(group);
    return new LostFiles(count, names, snapshots.stream().map(LostFiles::quote).toList());
  }

  boolean isEmpty() {
    return count == 0 && snapshots.isEmpty();
  }

  private static List<Long> harmedAmong(Coares coares, List<Bytes> batch, Set<BlockId> unreadable)
      throws IOException {
    List<RegisterKey> keys =
        batch.stream().map(RegisterKey::new).filter(key -> key.number().isPresent()).toList();
    List<Versioned> versions =
        await(Futures.collect(keys.stream().map(key -> coares.strict(key).read()).toList()));
    List<Long> harmed = new ArrayList<>();
    for (int i = 0; i < keys.size(); i++) {
      if (namesAny(coares, versions.get(i).payload(), unreadable)) {
        harmed.add(keys.get(i).number().orElseThrow());
      }
    }
    return harmed;
  }

  private static boolean namesAny(Coares coares, Bytes genesis, Set<BlockId> unreadable)
      throws IOException {
    try {
      check(coares, genesis, unreadable);
      return false;
    } catch (BlockMissingException | MalformedException e) {
      return true;
    }
  }

  private static void check(Coares coares, Bytes genesis, Set<BlockId> unreadable)
      throws IOException {
    new BlockWalker(page -> IndexPage.decode(await(coares.blocks().getFromLiveNodes(page))))
        .walk(
            genesis,
            block -> {
              if (unreadable.contains(block)) {
                throw new BlockMissingException(block);
              }
            });
  }

  private static String quote(String name) {
    return "'" + name.replaceAll("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]", "?") + "'";
  }

  private static <T> T await(CompletableFuture<T> future) throws IOException {
    return Waiter.BLOCKING.await(future);
  }
}
