package org.coaresfs.simulator.schedules;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.coaresfs.coares.register.Versioned;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.simulator.cluster.Client;
import org.coaresfs.simulator.cluster.SimulatedNode;
import org.coaresfs.simulator.network.Call;
import org.coaresfs.simulator.network.Gate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RepairTest extends Story {
  private static final Duration CATCHING_UP = Duration.ofSeconds(10);

  /** What a node was sent for its repair. */
  private static final class Traffic {
    long listingBytes;
    long fragments;
  }

  private Traffic trafficOf(String node) {
    Traffic traffic = new Traffic();
    cluster
        .network()
        .observe(
            call -> {},
            (call, reply) -> {
              if (call.from().equals(node) && reply instanceof Reply.ServiceReply listing) {
                traffic.listingBytes += listing.payload().length();
              } else if (call.from().equals(node) && reply instanceof Reply.FragmentData) {
                traffic.fragments++;
              }
            });
    return traffic;
  }

  private List<BlockId> uploadBlocks(Client client, int count) {
    List<BlockId> ids = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      Bytes block = randomBytes(30);
      upload(client, block);
      ids.add(BlockId.of(block));
    }
    return ids;
  }

  @ParameterizedTest
  @ValueSource(strings = {"replica:5", "ec:3+2"})
  void aReturningNodeFetchesWhatItMissedAndListsLittleElse(String scheme) {
    volumeOn("abcde", Scheme.parse(scheme));
    cluster.enableRepair();
    Client ann = cluster.client("ann");
    uploadBlocks(ann, 1000);
    cluster.loop().runFor(CATCHING_UP);
    // Repair's own notes reach the disk with the next write that is synced.
    Versioned first = await(write(ann, Versioned.ABSENT, "first")).current();
    settle();
    cluster.node("c").crash();
    List<BlockId> missed = uploadBlocks(ann, 10);
    await(write(ann, first, "second"));

    Traffic traffic = trafficOf("c");
    cluster.node("c").start();
    cluster.loop().runFor(CATCHING_UP);

    assertThat(missed).allMatch(block -> cluster.fragmentsOf(block) == 5);
    assertThat(cluster.node("c").tagOf(KEY)).isEqualTo(cluster.node("a").tagOf(KEY));
    assertThat(traffic.fragments).isEqualTo(10L * Scheme.parse(scheme).k());
    assertThat(traffic.listingBytes).as("one inventory takes 33,000").isLessThan(3000);
  }

  @Test
  void aSweptNodeDoesNotFetchGarbageBackFromOneThatIsSweptLater() {
    volumeOn("abc", THREE_COPIES);
    cluster.enableRepair();
    Gate repairOfA = cluster.network().holdRequests(Call.from("a"));
    BlockId garbage = uploadBlocks(cluster.client("ann"), 1).get(0);
    Client driver = cluster.client("collector");
    Gate laterSweeps = hold(driver, call -> cluster.fragmentsOf(garbage) == 2);
    var gc = gc(driver);
    cluster.loop().runFor(Duration.ofSeconds(3));
    assertThat(laterSweeps.waiting()).isPositive();

    repairOfA.open();
    cluster.loop().runFor(Duration.ofSeconds(5));
    laterSweeps.open();
    await(gc);
    cluster.loop().runFor(CATCHING_UP.multipliedBy(3));

    assertThat(cluster.fragmentsOf(garbage)).isZero();
  }

  @ParameterizedTest
  @CsvSource({"abd, replica:3", "abcde, ec:3+2"})
  void aRepairThatAReconfigurationOvertakesLeavesNoCopyBehind(String members, String scheme) {
    volumeOn("abc", THREE_COPIES);
    cluster.enableRepair();
    cluster.node("c").crash();
    BlockId missed = uploadBlocks(cluster.client("ann"), 1).get(0);
    FragmentId copy = FragmentId.of(missed, THREE_COPIES, 0);
    Gate fetches =
        cluster.network().holdRequests(Call.from("c").and(Call.of(Request.GetFragment.class)));
    cluster.node("c").start();
    for (int i = 0; i < 20 && fetches.waiting() == 0; i++) {
      settle();
    }
    assertThat(fetches.waiting()).isPositive();

    reconfigure(members, Scheme.parse(scheme));
    fetches.open();
    cluster.loop().runFor(CATCHING_UP);

    assertThat(cluster.node("c").blocks().holds(copy)).isFalse();
    assertThat(cluster.fragmentsOf(missed)).isEqualTo(members.length());
  }

  @Test
  void aReturningNodeCatchesUpAlthoughAllItsPeersHaveRestarted() {
    volumeOn("abc", THREE_COPIES);
    cluster.enableRepair();
    cluster.loop().runFor(CATCHING_UP);
    cluster.node("c").crash();
    List<BlockId> missed = uploadBlocks(cluster.client("ann"), 10);
    cluster.nodes("ab").forEach(SimulatedNode::crash);

    cluster.nodes("abc").forEach(SimulatedNode::start);
    cluster.loop().runFor(CATCHING_UP);

    assertThat(missed).allMatch(block -> cluster.fragmentsOf(block) == 3);
  }
}
