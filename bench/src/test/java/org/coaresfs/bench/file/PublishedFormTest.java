package org.coaresfs.bench.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.coaresfs.bench.experiment.Algorithm.CO_ARES_EC_F;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import org.coaresfs.bench.cluster.Client;
import org.coaresfs.bench.cluster.Traffic;
import org.coaresfs.bench.cluster.Wiring;
import org.coaresfs.bench.experiment.Algorithm;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.Tag;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.message.Request;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** One client at a time: the algorithms send what the paper says that they send. */
class PublishedFormTest extends OnCluster {
  private final List<Request> requests = new CopyOnWriteArrayList<>();

  @ParameterizedTest
  @CsvSource({
    "CoABD, 2, 2, 1",
    "CoARESABD, 4, 4, 3",
    "CoARESEC, 4, 4, 3",
    "CoARESEC-ECDAP, 4, 4, 4"
  })
  void anOperationTakesThePublishedNumberOfRounds(String name, int write, int read, int reread)
      throws IOException {
    SharedFile writer = open(Algorithm.parse(name), Tap.watched(requests::add));
    SharedFile reader = open(Algorithm.parse(name), Tap.watched(requests::add));

    writer.update(text(100));
    assertThat(takeRounds()).isEqualTo(write);
    reader.read();
    assertThat(takeRounds()).isEqualTo(read);
    reader.read();
    assertThat(takeRounds()).isEqualTo(reread);
  }

  private long takeRounds() {
    long calls = requests.stream().filter(each -> !(each instanceof Request.MarkComplete)).count();
    requests.clear();
    return calls / CODED.n();
  }

  @ParameterizedTest
  @CsvSource({"CoARESEC, 0, 1000", "CoARESEC-ECDAP, 300000, 301000"})
  void onlyEcDapMovesAValueThatTheClientHolds(String name, long least, long most)
      throws IOException {
    Wiring wiring = Wiring.direct();
    Traffic traffic = wiring.traffic();
    SharedFile client = open(Algorithm.parse(name), wiring);
    client.update(text(100_000));
    long before = traffic.sentBytes() + traffic.receivedBytes();

    assertThat(client.read()).isEqualTo(text(100_000));

    assertThat(traffic.sentBytes() + traffic.receivedBytes() - before).isBetween(least, most);
  }

  @Test
  void aWholeFileMayExceedTheProductsFrameAndRowLimits() throws IOException {
    Bytes large = text(18 << 20);
    assertThat(open(Algorithm.CO_ARES_EC).update(large)).isTrue();
    assertThat(open(Algorithm.CO_ARES_EC).read().equals(large)).isTrue();
  }

  @Test
  void newBlocksAreWrittenFromLastToFirst() throws IOException {
    FragmentedFile writer = (FragmentedFile) open(CO_ARES_EC_F, Tap.watched(requests::add));

    writer.update(text(20_000));

    List<RegisterKey> list = writer.blockNames().stream().map(BlockName::key).toList();
    List<RegisterKey> written = written();
    assertThat(written).hasSameSizeAs(list).hasSizeGreaterThan(5);
    for (int i = 0; i < list.size(); i++) {
      assertThat(written.get(i)).isEqualTo(list.get(list.size() - 1 - i));
    }
  }

  @Test
  void aSmallInsertionWritesOnlyNearbyBlocks() throws IOException {
    SharedFile writer = open(CO_ARES_EC_F, Tap.watched(requests::add));
    writer.update(text(60_000));
    requests.clear();

    writer.update(splice(writer.base(), 5_000, 0, "NEW\n"));

    assertThat(written()).hasSizeBetween(1, 3);
  }

  private List<RegisterKey> written() {
    return requests.stream()
        .filter(Tap::isPutData)
        .map(put -> ((Request.PutElement) put).key())
        .distinct()
        .toList();
  }

  @Test
  void deletedBlocksStayInTheList() throws IOException {
    FragmentedFile writer = (FragmentedFile) open(CO_ARES_EC_F);
    writer.update(text(20_000));
    List<BlockName> before = writer.blockNames();

    writer.update(Bytes.EMPTY);

    FragmentedFile reader = (FragmentedFile) open(CO_ARES_EC_F);
    assertThat(reader.read()).isEqualTo(Bytes.EMPTY);
    assertThat(reader.blockNames()).isEqualTo(before);
  }

  @Test
  void anyEditReadsBack() throws IOException {
    long seed = new Random().nextLong();
    Random random = new Random(seed);
    List<SharedFile> clients = List.of(open(Algorithm.CO_ABD_F), open(CO_ARES_EC_F));
    Bytes expected = Bytes.EMPTY;
    for (int step = 0; step < 30; step++) {
      SharedFile client = clients.get(random.nextInt(2));
      assertThat(client.read()).as("seed %d, step %d", seed, step).isEqualTo(expected);
      int at = random.nextInt(3) == 0 ? 0 : random.nextInt(expected.length() + 1);
      int removed = random.nextInt(expected.length() - at + 1);
      expected = splice(expected, at, removed, text(random.nextInt(8_000)).toUtf8());
      assertThat(client.update(expected)).as("seed %d, step %d", seed, step).isTrue();
    }
  }

  @Test
  void aReadNoticesABrokenList() throws IOException {
    Block dangling = new Block(Piece.EMPTY, Optional.of(new BlockName(file, 7, 1)));
    try (Client client = cluster.connect(Wiring.direct())) {
      client
          .coares()
          .coverable(BlockName.genesis(file).key())
          .cvrWrite(Tag.ZERO, dangling.encode())
          .join();
    }
    assertThatThrownBy(open(CO_ARES_EC_F)::read).hasMessageContaining("the list is broken");
  }
}
