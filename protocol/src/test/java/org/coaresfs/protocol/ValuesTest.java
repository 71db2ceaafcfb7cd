package org.coaresfs.protocol;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.coaresfs.protocol.codec.Bytes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ValuesTest {
  private static final List<Member> NODES =
      IntStream.range(1, 6)
          .mapToObj(i -> new Member(new NodeId(i), new Address("localhost", 7000 + 10 * i)))
          .toList();

  @ParameterizedTest
  @CsvSource({
    "replica:1,1,0,0",
    "replica:2,2,0,0",
    "replica:3,2,1,1",
    "replica:5,3,2,2",
    "ec:2+1,3,0,1",
    "ec:3+2,4,1,2",
    "ec:2+4,4,2,2"
  })
  void schemeKnowsItsQuorumAndWhatItSurvives(String text, int quorum, int writing, int reading) {
    Scheme scheme = Scheme.parse(text);
    assertThat(List.of(scheme.quorum(), scheme.writeTolerance(), scheme.readTolerance()))
        .containsExactly(quorum, writing, reading);
    assertThat(scheme).hasToString(text);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "replica:0",
        "replica:33",
        "replica:-1",
        "ec:1+2",
        "ec:3+0",
        "ec:30+3",
        "ec:3",
        "raid5",
        "replica:99999999999"
      })
  void impossibleSchemeIsRefusedWithACure(String text) {
    assertThatThrownBy(() -> Scheme.parse(text))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("; ");
  }

  @ParameterizedTest
  @CsvSource({
    "' Node-1:7000 ',node-1:7000",
    "[::1]:7000,[::1]:7000",
    "host,host:7000",
    "[::1],[::1]:7000",
    "::,[::]:7000",
    "127.0.0.1:65534,127.0.0.1:65534"
  })
  void addressIsReadAsTyped(String typed, String shown) {
    assertThat(Address.parse(typed)).hasToString(shown);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "host:",
        "7000",
        "::1",
        ":7000",
        "host:0",
        "host:65535",
        "::1:7000",
        "a b:7000",
        "host:7000/x"
      })
  void badAddressIsRefused(String text) {
    assertThatThrownBy(() -> Address.parse(text)).isInstanceOf(IllegalArgumentException.class);
  }

  @Test
  void configurationNeedsEnoughDistinctNodes() {
    assertThatThrownBy(() -> new Configuration(0, NODES.subList(0, 3), Scheme.parse("ec:3+2")))
        .hasMessageContaining("needs 5 nodes");
    assertThatThrownBy(
            () -> new Configuration(0, List.of(NODES.get(0), NODES.get(0)), Scheme.replica(1)))
        .hasMessageContaining("twice");
  }

  @Test
  void abandonedIndexIsNotUsedAgain() {
    View first =
        View.first(new VolumeId(1), BlockSizes.DEFAULT, NODES.subList(0, 3), Scheme.replica(3));
    View last = first.propose(NODES, Scheme.parse("ec:3+2")).propose(NODES, Scheme.replica(3));
    assertThat(last.configurations()).extracting(Configuration::index).containsExactly(0L, 2L);
    assertThat(last.finalized().revision()).isEqualTo(4);
  }

  @Test
  void knownViewTakesOnlyNewerViewsOfItsVolume() {
    View first = View.first(new VolumeId(1), BlockSizes.DEFAULT, NODES, Scheme.replica(3));
    KnownView known = new KnownView(first);
    known.learn(first.nextEpoch());
    known.learn(first);
    known.learn(
        View.first(new VolumeId(2), BlockSizes.DEFAULT, NODES, Scheme.replica(3))
            .nextEpoch()
            .nextEpoch());
    assertThat(known.get()).isEqualTo(first.nextEpoch());
  }

  @Property
  void blockIdsSortAsTheirBytes(@ForAll byte[] one, @ForAll byte[] other) {
    BlockId a = BlockId.of(Bytes.wrap(one));
    BlockId b = BlockId.of(Bytes.wrap(other));
    assertThat(Integer.signum(a.compareTo(b)))
        .isEqualTo(Integer.signum(a.toBytes().compareTo(b.toBytes())));
  }

  @Test
  void blockIdIsTheSha256() {
    assertThat(BlockId.of(Bytes.utf8("abc")))
        .hasToString("ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
  }
}
