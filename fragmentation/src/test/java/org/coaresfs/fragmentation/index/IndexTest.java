package org.coaresfs.fragmentation.index;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.MalformedException;
import org.junit.jupiter.api.Test;

class IndexTest {
  private static final BlockId DATA = BlockId.of(Bytes.utf8("data"));

  private final Map<BlockId, Bytes> stored = new HashMap<>();
  private final Pages pages = id -> IndexPage.decode(stored.get(id));

  @Property(tries = 60)
  void editsKeepTheTreeShallowAndWriteFewPages(@ForAll long seed) throws IOException {
    Random random = new Random(seed);
    int fanOut = 8 + random.nextInt(24);
    List<Entry> all = new ArrayList<>();
    for (int i = 0; i < 3000; i++) {
      all.add(extent(random));
    }
    Layout flat = new Layout(all);
    List<Entry> root = writer(fanOut).fold(all, 2);
    for (int round = 0; round < 40; round++) {
      Layout edited = new Layout(root);
      long offset = random.nextLong(flat.size() + 50);
      List<Entry> patch = List.of(extent(random));
      flat.put(offset, patch);
      edited.put(offset, patch);
      int before = stored.size();
      root = writer(fanOut).fold(edited.entries(), 2);

      int height = root.stream().mapToInt(Entry::height).max().orElseThrow();
      assertThat(height).isLessThanOrEqualTo(6);
      assertThat(stored.size() - before).isLessThanOrEqualTo(4 * height);
      assertThat(Entries.allocated(root)).isEqualTo(flat.allocated());
    }
    assertThat(Entries.joined(new IndexReader(pages).extents(root)))
        .isEqualTo(Entries.joined(flat.entries()));
  }

  @Test
  void theWalkerSkipsWholePagesThatItHasSeenButNeverAPart() throws IOException {
    List<Entry> blocks = new ArrayList<>();
    for (int i = 0; i < 8; i++) {
      blocks.add(Extent.Stored.whole(BlockId.of(Bytes.utf8("block " + i)), 10));
    }
    Entry page = writer(8).fold(blocks, 1).get(0);
    Set<BlockId> entered = new HashSet<>();
    List<BlockId> heard = new ArrayList<>();
    BlockWalker.Visitor visitor =
        new BlockWalker.Visitor() {
          @Override
          public void block(BlockId id) {
            heard.add(id);
          }

          @Override
          public boolean enter(BlockId id) {
            return entered.add(id);
          }
        };
    BlockWalker walker = new BlockWalker(pages);

    walker.walk(List.of(page.slice(15, 10)), visitor);
    assertThat(heard).hasSize(1 + 2);
    walker.walk(List.of(page), visitor);
    assertThat(heard).hasSize(3 + 1 + 8);
    walker.walk(List.of(page), visitor);
    assertThat(heard).hasSize(12 + 1);
  }

  @Test
  void aPageThatDoesNotMatchItsEntryIsRefused() throws IOException {
    Subtree real =
        (Subtree)
            writer(4).fold(List.of(new Extent.Hole(5), Extent.Stored.whole(DATA, 5)), 1).get(0);
    Subtree longer = new Subtree(real.page(), 1, 11, 0, 11, 5, true);
    assertThatThrownBy(() -> new IndexReader(pages).extents(List.of(longer)))
        .isInstanceOf(IOException.class);
  }

  @Test
  void theStoredFormStaysAsItIs() {
    GenesisBlock genesis =
        new GenesisBlock(
            1,
            2,
            FileTimes.written(Instant.ofEpochSecond(-1, 3)),
            List.of(new Extent.Hole(300), new Extent.Inline(Bytes.utf8("hi"))));
    assertThat(genesis.encode().toHex())
        .isEqualTo(
            "01" + "0000000000000001" + "02" + "00010103010103" + "02" + "00ac02" + "01026869");
  }

  @Property(tries = 3000)
  void damagedBytesAreRefusedOrReadAsAValidValue(@ForAll long seed) {
    Random random = new Random(seed);
    IndexPage page = new IndexPage(List.of(extent(random), extent(random), extent(random)));
    Entry tree = page.named(DATA);
    GenesisBlock genesis =
        new GenesisBlock(
            seed,
            5,
            FileTimes.written(Instant.ofEpochSecond(random.nextInt(), 7)),
            List.of(tree, new Extent.Inline(Bytes.utf8("text")), extent(random)));
    assertThat(GenesisBlock.decode(genesis.encode())).isEqualTo(genesis);

    decodeDamaged(genesis.encode(), random, GenesisBlock::decode)
        .ifPresent(read -> assertThat(GenesisBlock.decode(read.encode())).isEqualTo(read));
    decodeDamaged(page.encode(), random, IndexPage::decode)
        .ifPresent(
            read ->
                assertThat(IndexPage.decode(read.encode()).entries()).isEqualTo(read.entries()));
  }

  private static <T> Optional<T> decodeDamaged(
      Bytes good, Random random, Function<Bytes, T> decoder) {
    int length = random.nextInt(4) == 0 ? 1 + random.nextInt(good.length() + 9) : good.length();
    byte[] bytes = Arrays.copyOf(good.toArray(), length);
    for (int i = random.nextInt(4); i >= 0; i--) {
      int at = random.nextInt(length);
      int end = Math.min(length, at + (random.nextInt(4) == 0 ? 9 : 1));
      Arrays.fill(bytes, at, end, (byte) random.nextInt());
    }
    try {
      return Optional.of(decoder.apply(Bytes.wrap(bytes)));
    } catch (MalformedException e) {
      return Optional.empty();
    }
  }

  private static Extent extent(Random random) {
    int length = 1 + random.nextInt(100);
    return random.nextInt(5) == 0
        ? new Extent.Hole(length)
        : new Extent.Stored(DATA, 1 << 20, random.nextInt(1 << 19), length);
  }

  private IndexWriter writer(int fanOut) {
    return new IndexWriter(
        pages,
        page -> {
          BlockId id = BlockId.of(page.encode());
          stored.put(id, page.encode());
          return id;
        },
        fanOut);
  }
}
