package org.coaresfs.fragmentation.content.commit;

import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.coaresfs.fragmentation.blocks.Uploads;
import org.coaresfs.fragmentation.content.CommitCheck;
import org.coaresfs.fragmentation.content.FileVersion;
import org.coaresfs.fragmentation.content.resources.SharedResources;
import org.coaresfs.fragmentation.index.BlockWalker;
import org.coaresfs.fragmentation.index.ContentIds;
import org.coaresfs.fragmentation.index.Entries;
import org.coaresfs.fragmentation.index.Entry;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.fragmentation.index.FileTimes;
import org.coaresfs.fragmentation.index.GenesisBlock;
import org.coaresfs.protocol.BlockId;
import org.jspecify.annotations.Nullable;

/** Makes given extents a file's whole content in one commit. Owned by the thread in turn. */
public final class Replacement {

  private final SharedResources resources;
  private final FileRegister register;
  private final EarlierVersions earlier;
  private final long expectedContentId;
  private final List<Extent> extents;
  private final Optional<Instant> modified;
  private final CommitCheck check;
  private @Nullable GenesisBlock result;

  public Replacement(
      SharedResources resources,
      Committer committer,
      long expectedContentId,
      List<Extent> extents,
      Optional<Instant> modified,
      CommitCheck check) {
    this.check = check;
    this.resources = resources;
    this.register = committer.register();
    this.earlier = committer.earlier();
    this.expectedContentId = expectedContentId;
    this.extents = extents;
    this.modified = modified;
  }

  /** Gives the new version, or nothing if the file does not have the expected bytes. */
  public Optional<FileVersion> commit() throws IOException {
    register.resolve();
    if (register.committed().contentId() != expectedContentId) {
      register.refresh();
    }
    long began = resources.scheduler().nanoTime();
    boolean races = register.committed().contentId() == expectedContentId;
    CommitRetries.run(resources, register, this::propose);
    if (races && result == null) {
      CommitRetries.standBack(
          resources, Duration.ofNanos(resources.scheduler().nanoTime() - began));
      register.refresh();
    }
    return Optional.ofNullable(result).map(genesis -> new StoredVersion(resources, genesis));
  }

  private boolean propose(FileRegister.Base base, Uploads blocks) throws IOException {
    GenesisBlock old = base.genesis();
    if (old.contentId() != expectedContentId) {
      return true;
    }
    earlier.keep(old, true);
    List<Entry> root = RootShaper.shape(splice(old, blocks), resources, blocks);
    blocks.awaitStored();
    earlier.awaitKept();
    check.run();
    Instant now = resources.now();
    FileTimes times =
        new FileTimes(old.times().accessed(), Optional.of(modified.orElse(now)), Optional.of(now));
    GenesisBlock genesis =
        new GenesisBlock(
            new ContentIds(register.inode()).ofWhole(resources.scheduler().randomLong()),
            old.fence(),
            times,
            root);
    earlier.proposing(genesis.contentId());
    if (register.propose(base, genesis, FileRegister.Purpose.OTHER, blocks)) {
      result = genesis;
    }
    return result != null;
  }

  /** Keeps the index pages of the unchanged head and tail, and holds the blocks that are new. */
  private List<Entry> splice(GenesisBlock old, Uploads blocks) throws IOException {
    List<Extent> former = resources.index().extents(old.root());
    int shorter = Math.min(former.size(), extents.size());
    int head = 0;
    while (head < shorter && former.get(head).equals(extents.get(head))) {
      head++;
    }
    int tail = 0;
    while (head + tail < shorter
        && former.get(former.size() - 1 - tail).equals(extents.get(extents.size() - 1 - tail))) {
      tail++;
    }
    List<Extent> middle = extents.subList(head, extents.size() - tail);
    BlockWalker walker = new BlockWalker(resources.blocks().pages());
    Set<BlockId> unnamed = walker.blocks(middle);
    unnamed.removeAll(walker.blocks(former));
    blocks.hold(unnamed);

    long headBytes = Entries.length(former.subList(0, head));
    long tailBytes = Entries.length(former.subList(former.size() - tail, former.size()));
    List<Entry> root = new ArrayList<>(Entries.slice(old.root(), 0, headBytes));
    root.addAll(middle);
    root.addAll(Entries.slice(old.root(), old.size() - tailBytes, tailBytes));
    return root;
  }
}
