package org.coaresfs.simulator.schedules;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.coaresfs.coares.placement.Placement;
import org.coaresfs.coares.register.Versioned;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.Configuration;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.simulator.cluster.Client;
import org.coaresfs.simulator.network.Call;
import org.coaresfs.simulator.network.Gate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Readers call as few nodes as they can, and do not depend on those. */
class FrugalReadTest extends Story {
  private final List<String> asked = new ArrayList<>();

  private void noteCallsOf(Class<? extends Request> type) {
    cluster
        .network()
        .observe(
            call -> {
              if (Call.of(type).test(call)) {
                asked.add(call.to());
              }
            },
            (call, reply) -> {});
  }

  /** A reader for whom only a and b answered at first. */
  private Client readerNearAAndB() {
    volumeOn("abc", THREE_COPIES);
    Client reader = cluster.client("reader");
    Gate far = hold(reader, Call.to("c"));
    read(reader);
    far.open();
    settle();
    return reader;
  }

  @Test
  void mostReadsCallOnlyTheQuickestMajority() {
    Client reader = readerNearAAndB();
    noteCallsOf(Request.GetStrict.class);

    for (int i = 0; i < 10; i++) {
      read(reader);
    }

    assertThat(asked).hasSize(20).containsOnly("a", "b");
  }

  @Test
  void aNodeThatWasSlowGetsAnotherChance() {
    Client reader = readerNearAAndB();
    noteCallsOf(Request.GetStrict.class);

    for (int i = 0; i < 40; i++) {
      read(reader);
    }

    assertThat(asked).contains("c");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aPreferredNodeThatDiesOrHangsIsReadAroundAndThenAvoided(boolean dies) {
    Client reader = readerNearAAndB();
    Versioned written = await(write(cutOffFrom("b", "writer"), Versioned.ABSENT, "new")).current();
    if (dies) {
      cluster.node("a").crash();
    } else {
      hold(reader, Call.to("a"));
    }

    assertThat(read(reader)).isEqualTo(written);
    noteCallsOf(Request.GetStrict.class);
    assertThat(read(reader)).isEqualTo(written);
    assertThat(asked).containsExactlyInAnyOrder("b", "c");
  }

  @ParameterizedTest
  @ValueSource(strings = {"replica:3", "ec:3+2"})
  void blocksAreReadFromJustTheNodesThatKeepThemCached(String scheme) {
    volumeOn("abcdef", Scheme.parse(scheme));
    Configuration configuration = cluster.consensus().decided().current();
    Bytes block = randomBytes(300);
    upload(cluster.client("writer"), block);
    noteCallsOf(Request.GetFragment.class);

    await(cluster.client("reader").coares().blocks().get(BlockId.of(block)));

    assertThat(cluster.members(String.join("", asked)))
        .containsExactlyInAnyOrderElementsOf(
            Placement.group(configuration, BlockId.of(block)).stream()
                .filter(node -> !Placement.isSpare(configuration, BlockId.of(block), node.id()))
                .toList());
  }
}
