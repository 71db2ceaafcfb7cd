package org.coaresfs.fragmentation.merge;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.coaresfs.chunker.merge.Division;
import org.coaresfs.fragmentation.content.ContentSettings;
import org.coaresfs.fragmentation.content.Draft;
import org.coaresfs.fragmentation.content.FileContent;
import org.coaresfs.fragmentation.content.FileVersion;
import org.coaresfs.fragmentation.content.store.CoaresContentStore;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.fragmentation.merge.Rebase.Merged;
import org.coaresfs.fragmentation.testing.Link;
import org.coaresfs.fragmentation.testing.MemoryCluster;
import org.coaresfs.fragmentation.testing.VirtualTime;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.BlockSizes;
import org.coaresfs.protocol.Scheme;
import org.junit.jupiter.api.Test;

/** Merging on real replicas in memory, with blocks of 24 KiB. */
class RebaseTest {
  private static final int LINES = 60_000;
  private static final String TEXT = text(LINES);

  private final VirtualTime time = new VirtualTime(1);
  private MemoryCluster cluster = newCluster();

  @Property(tries = 25)
  void editsOfDifferentLinesAllPrevailInAnyOrder(
      @ForAll long seed, @ForAll @IntRange(min = 2, max = 25) int writers, @ForAll boolean inline)
      throws IOException {
    cluster = newCluster();
    var random = new Random(seed);
    String original = text(inline ? 300 : 6000);
    Edition base = new Writer().create(original);
    List<Integer> lines = new ArrayList<>(IntStream.range(0, inline ? 300 : 6000).boxed().toList());
    Collections.shuffle(lines, random);
    String expected = original;

    for (int writer = 0; writer < writers; writer++) {
      String mine = original;
      for (int line : lines.subList(3 * writer, 3 * writer + 3)) {
        String replacement = ("new " + line + "\n").repeat(random.nextInt(3));
        mine = mine.replace(line(line), replacement);
        expected = expected.replace(line(line), replacement);
      }
      assertThat(new Writer().save(base, mine).hasConflicts()).isFalse();
    }

    assertThat(new Writer().read()).isEqualTo(expected);
  }

  @Test
  void aMergeCostsTheSizeOfTheEdit() throws IOException {
    Edition base = new Writer().create(TEXT);
    new Writer().save(base, edit(TEXT, 100));
    var second = new Writer();

    second.save(base, edit(TEXT, 19_000));

    assertThat(second.link.sentBytes()).isBetween(1L, TEXT.length() / 3L);
    assertThat(second.link.fetchedBytes()).isLessThan(TEXT.length() / 6L);
    assertThat(second.read()).isEqualTo(edit(edit(TEXT, 100), 19_000));
  }

  @Test
  void aSmallOverwriteInTheSameBlockIsMerged() throws IOException {
    var first = new Writer();
    Edition base = first.create(TEXT);
    first.file.write(TEXT.indexOf(line(5000)), ByteBuffer.wrap("LINE".getBytes(US_ASCII)));
    first.file.commit();

    assertThat(new Writer().save(base, edit(TEXT, 5001)).hasConflicts()).isFalse();

    assertThat(first.read()).isEqualTo(edit(TEXT, 5001).replace("line 5000 ", "LINE 5000 "));
  }

  @Test
  void afterCollectionOtherBlocksStillMergeAndTheSameBlockConflicts() throws IOException {
    var first = new Writer();
    Edition base = first.create(TEXT);
    first.save(base, edit(TEXT, 5000));
    collectAllBut(Edition.of(first.file.committed()));

    Merged merged = new Writer().save(base, edit(edit(TEXT, 5001), 15_000));

    assertThat(merged.hasConflicts()).isTrue();
    assertThat(first.read()).isEqualTo(edit(edit(TEXT, 5000), 15_000));
  }

  @Test
  void aLostBaseServesUntilSomebodyElseWrites() throws IOException {
    var first = new Writer();
    Edition lost = Edition.lost(first.create(TEXT).contentId());

    assertThat(new Writer().save(lost, edit(TEXT, 1)).hasConflicts()).isFalse();
    assertThat(new Writer().save(lost, edit(TEXT, 15_000)).hasConflicts()).isTrue();

    assertThat(first.read()).isEqualTo(edit(TEXT, 1));
  }

  @Test
  void aWriterWhoseViewIsOutdatedMergesAgain() throws IOException {
    var slow = new Writer();
    Edition base = slow.create(TEXT);
    new Writer().save(base, edit(TEXT, 10));

    slow.save(base, edit(TEXT, 12));

    assertThat(slow.read()).isEqualTo(edit(edit(TEXT, 10), 12));
  }

  @Test
  void aMergeThatWasOvertakenIsCarriedOverTheLaterCommits() throws IOException {
    var slow = new Writer();
    Edition base = slow.create(TEXT);
    new Writer().save(base, edit(TEXT, 10));
    slow.file.refresh();
    new Writer().save(base, edit(TEXT, 13));

    assertThat(slow.save(base, edit(TEXT, 12)).hasConflicts()).isFalse();

    assertThat(slow.read()).isEqualTo(edit(edit(edit(TEXT, 10), 12), 13));
  }

  @Test
  void aCommitThatOvertakesAMergeMayConflictWithIt() throws IOException {
    var slow = new Writer();
    Edition base = slow.create(TEXT);
    new Writer().save(base, edit(TEXT, 10));
    slow.file.refresh();
    new Writer().save(base, TEXT.replace(line(12), "first\n"));

    assertThat(slow.save(base, edit(edit(TEXT, 12), 15_000)).hasConflicts()).isTrue();

    assertThat(slow.read()).isEqualTo(edit(edit(TEXT, 10), 15_000).replace(line(12), "first\n"));
  }

  private final class Writer {
    final Link link = cluster.connect();
    final CoaresContentStore store =
        new CoaresContentStore(
            link.coares(), time, time, time, time.clock(), ContentSettings.DEFAULT);
    final FileContent file = store.open(7);

    Edition create(String text) throws IOException {
      save(Edition.EMPTY, text);
      return Edition.of(file.committed());
    }

    Merged save(Edition base, String text) throws IOException {
      try (Draft draft = store.draft()) {
        draft.append(ByteBuffer.wrap(text.getBytes(US_ASCII)));
        var division = new Division(16_384, 24_576, 49_152);
        return new Rebase(store, division, base, Edition.of(draft.version()))
            .commit(file, Optional.empty())
            .merged();
      }
    }

    String read() throws IOException {
      file.refresh();
      FileVersion version = file.committed();
      ByteBuffer bytes = ByteBuffer.allocate((int) version.size());
      version.read(0, bytes);
      return new String(bytes.array(), US_ASCII);
    }
  }

  /** The file is small enough to have no index page. */
  private void collectAllBut(Edition live) {
    var blocks = new HashSet<BlockId>();
    for (Extent extent : live.extents()) {
      if (extent instanceof Extent.Stored stored) {
        blocks.add(stored.block());
      }
    }
    cluster.retainOnly(blocks);
  }

  private MemoryCluster newCluster() {
    try {
      return new MemoryCluster(time, new BlockSizes(16_384, 24_576, 49_152), Scheme.replica(3));
    } catch (IOException e) {
      throw new AssertionError(e);
    }
  }

  private static String edit(String text, int line) {
    return text.replace(line(line), "edited " + line + "\n");
  }

  private static String line(int number) {
    return "line " + number + " of the original\n";
  }

  private static String text(int lines) {
    return IntStream.range(0, lines).mapToObj(RebaseTest::line).collect(joining());
  }
}
