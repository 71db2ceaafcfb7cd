package org.coaresfs.fragmentation.tree;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import org.coaresfs.fragmentation.tree.RowTree.Row;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.MalformedException;
import org.junit.jupiter.api.Test;

class SnapshotTreeTest {
  private final Map<BlockId, Bytes> blocks = new HashMap<>();
  private final Set<BlockId> read = new HashSet<>();
  private final NavigableMap<Bytes, Bytes> names = new TreeMap<>();
  private final NavigableMap<Long, Bytes> files = new TreeMap<>();
  private final BlockSource source =
      part -> {
        read.add(part.block());
        Bytes block = Objects.requireNonNull(blocks.get(part.block()));
        assertThat(block.length()).isEqualTo(part.blockBytes());
        return block.slice(part.offset(), (int) part.length());
      };

  @Test
  void everyGenerationReadsAsItsRowsAndWalksToAllItsBlocks() throws IOException {
    for (int seed = 0; seed < 30; seed++) {
      Random random = new Random(seed);
      names.clear();
      files.clear();
      Optional<SnapshotRoot> last = Optional.empty();
      Set<BlockId> packs = new HashSet<>();
      Set<Row> heard = new HashSet<>();
      for (int generation = 0; generation < 8; generation++) {
        change(random, random.nextInt(1 << random.nextInt(12)));
        SnapshotRoot root = write(last.filter(base -> random.nextInt(4) > 0));
        root.walk(
            last,
            source,
            (id, length) -> packs.add(id),
            (inode, genesis) -> heard.add(new Row(SnapshotRoot.contentKey(inode), genesis)));
        read.clear();
        List<Row> contents = root.contents(source).scan(Bytes.EMPTY, Bytes.EMPTY, 1 << 30);
        assertThat(contents).as("seed %d", seed).isEqualTo(expectedContents());
        compareNames(root.names(source), random);
        assertThat(packs.containsAll(read) && heard.containsAll(contents)).isTrue();
        assertThat(root.files()).isEqualTo(files.size());
        last = Optional.of(root);
      }
    }
  }

  @Test
  void aHundredSavesByRenameAmongManyFilesStoreAndWalkLittle() throws IOException {
    Random random = new Random(1);
    for (long inode = 0; inode < 100_000; inode++) {
      create(inode, inode, random);
    }
    SnapshotRoot first = write(Optional.empty());
    assertThat(write(Optional.of(first)).writtenBytes()).isZero();
    for (long inode = 100_000; inode < 100_100; inode++) {
      long replaced = random.nextInt(100_000);
      names.remove(Bytes.utf8("I%08d".formatted(replaced)));
      files.remove(replaced);
      create(inode, replaced, random);
    }
    SnapshotRoot second = write(Optional.of(first));
    assertThat(second.writtenBytes()).isBetween(1L, 1L << 20);
    List<Long> heard = new ArrayList<>();
    second.walk(
        Optional.of(first), source, (id, length) -> {}, (inode, genesis) -> heard.add(inode));
    assertThat(heard).contains(100_000L, 100_099L).hasSizeLessThan(5000);
    compareNames(second.names(source), random);
  }

  @Test
  void aTreeIsWrittenAfreshOnceItsPatchesOutweighIt() throws IOException {
    Random random = new Random(2);
    SnapshotRoot root = write(Optional.empty());
    for (int generation = 0; generation < 4; generation++) {
      assertThat(SnapshotWriter.isWorthSharing(root)).isTrue();
      files.put(1L, bytes(random, 100));
      root = write(Optional.of(root));
    }
    assertThat(SnapshotWriter.isWorthSharing(root)).isFalse();
    assertThat(SnapshotWriter.isWorthSharing(write(Optional.empty()))).isTrue();
  }

  @Test
  void aChangedByteIsNoticed() throws IOException {
    files.put(1L, Bytes.utf8("content"));
    SnapshotRoot root = write(Optional.empty());
    blocks.replaceAll(
        (id, block) -> {
          byte[] harmed = block.toArray();
          harmed[harmed.length - 1]++;
          return Bytes.wrap(harmed);
        });
    assertThatThrownBy(() -> root.contents(source).get(SnapshotRoot.contentKey(1)))
        .isInstanceOf(MalformedException.class);
  }

  @Test
  void rowsOutOfOrderAreRefused() throws IOException {
    SnapshotWriter writer = new SnapshotWriter(Optional.empty(), source, blocks::put);
    writer.name(Bytes.utf8("b"), Bytes.EMPTY);
    assertThatThrownBy(() -> writer.name(Bytes.utf8("b"), Bytes.EMPTY))
        .isInstanceOf(IllegalArgumentException.class);
  }

  private void create(long inode, long name, Random random) {
    names.put(Bytes.utf8("I%08d".formatted(inode)), bytes(random, 60));
    names.put(Bytes.utf8("N%08dfile-%d".formatted(name / 100, name)), bytes(random, 8));
    files.put(inode, bytes(random, 150));
  }

  private void change(Random random, int count) {
    boolean removing = random.nextInt(3) == 0;
    for (int i = 0; i < count; i++) {
      Bytes key = bytes(random, 1 + random.nextInt(random.nextInt(9) == 0 ? 512 : 4));
      long inode = random.nextInt(3000);
      if (removing) {
        names.remove(Objects.requireNonNullElse(names.ceilingKey(key), key));
        files.remove(inode);
      } else {
        names.put(key, bytes(random, random.nextInt(100)));
        files.put(inode, bytes(random, random.nextInt(random.nextInt(400) == 0 ? 400_000 : 300)));
      }
    }
  }

  private SnapshotRoot write(Optional<SnapshotRoot> base) throws IOException {
    SnapshotWriter writer = new SnapshotWriter(base, source, blocks::put);
    for (Map.Entry<Bytes, Bytes> row : names.entrySet()) {
      writer.name(row.getKey(), row.getValue());
    }
    for (Map.Entry<Long, Bytes> file : files.entrySet()) {
      writer.file(file.getKey(), file.getValue());
    }
    return SnapshotRoot.decode(writer.finish().encode());
  }

  private List<Row> expectedContents() {
    return files.entrySet().stream()
        .filter(file -> !file.getValue().isEmpty())
        .map(file -> new Row(SnapshotRoot.contentKey(file.getKey()), file.getValue()))
        .toList();
  }

  private void compareNames(RowTree tree, Random random) throws IOException {
    assertThat(tree.scan(Bytes.EMPTY, Bytes.EMPTY, 1 << 30)).isEqualTo(rows(names, 1 << 30));
    for (int i = 0; i < 20; i++) {
      Bytes guess = bytes(random, 2);
      Bytes from = i % 2 == 0 ? guess : Objects.requireNonNullElse(names.ceilingKey(guess), guess);
      Bytes to = Objects.requireNonNullElse(names.ceilingKey(bytes(random, 2)), guess);
      int limit = random.nextInt(200);
      assertThat(tree.get(from)).isEqualTo(Optional.ofNullable(names.get(from)));
      assertThat(tree.scan(from, to, limit))
          .isEqualTo(from.compareTo(to) > 0 ? List.of() : rows(names.subMap(from, to), limit));
    }
  }

  private static List<Row> rows(Map<Bytes, Bytes> rows, int limit) {
    return rows.entrySet().stream()
        .limit(limit)
        .map(row -> new Row(row.getKey(), row.getValue()))
        .toList();
  }

  private static Bytes bytes(Random random, int length) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return Bytes.wrap(bytes);
  }
}
