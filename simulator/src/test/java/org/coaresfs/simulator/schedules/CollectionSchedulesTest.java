package org.coaresfs.simulator.schedules;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.coares.block.BlockHold;
import org.coaresfs.coares.register.StrictRegister;
import org.coaresfs.coares.register.StrictValue;
import org.coaresfs.coares.register.Version;
import org.coaresfs.coares.register.Versioned;
import org.coaresfs.node.collection.Freed;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.Tag;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.transport.Transport;
import org.coaresfs.simulator.cluster.Client;
import org.coaresfs.simulator.cluster.SimulatedNode;
import org.coaresfs.simulator.network.Call;
import org.coaresfs.simulator.network.Gate;
import org.junit.jupiter.api.Test;

class CollectionSchedulesTest extends Story {
  private static final Bytes X = Bytes.utf8("the block x");
  private static final BlockId X_ID = BlockId.of(X);

  private CompletableFuture<StrictRegister.Outcome> commitX(
      StrictRegister register, BlockHold hold) {
    return register.cvrWrite(
        register.prepare(Versioned.ABSENT.version(), fileOf(X), List.of(hold)));
  }

  private CompletableFuture<Freed> round(Client driver) {
    return driver.process().spawn(collector(driver)::round);
  }

  private void assertFileIsWhole() {
    Client reader = cluster.client("reader");
    assertThat(read(reader).payload()).isEqualTo(fileOf(X));
    assertThat(await(reader.coares().blocks().get(X_ID))).isEqualTo(X);
  }

  @Test
  void aVersionWhoseBlockWasSweptCannotBeWrittenBack() {
    volumeOn("abc", THREE_COPIES);
    Client ann = cluster.client("ann");
    BlockHold hold = upload(ann, X);
    dieWithPutMissing("bc", ann, () -> commitX(ann.coares().strict(KEY), hold));

    Client reader = cluster.client("slow reader");
    Gate deafToC = hold(reader, Call.of(Request.GetStrict.class).and(Call.to("c")));
    Gate writeBack = hold(reader, STRICT_PUTS);
    var slowRead = reader.coares().strict(KEY).read();
    settle();
    assertThat(writeBack.waiting()).as("the reader has fetched V").isEqualTo(3);

    overwriteOnlyOnA();
    Client driver = cluster.client("collector", Duration.ofSeconds(1));
    hold(driver, Call.of(Request.GetStrict.class));
    await(gc(driver));
    assertThat(cluster.fragmentsOf(X_ID)).as("x is swept").isZero();

    cluster.node("a").crash();
    deafToC.open();
    writeBack.open();

    assertThat(await(slowRead)).isEqualTo(Versioned.ABSENT);
    assertThat(read(cluster.client("next reader"))).isEqualTo(Versioned.ABSENT);
  }

  /** A writer claims on a and b, builds an empty file on V, and dies with its put on a alone. */
  private void overwriteOnlyOnA() {
    Transport bob = cluster.client("bob").transport();
    Tag tag = new Tag(0, 10, 7);
    Request claim = new Request.GetStrict(1, 0, KEY, tag, Tag.ZERO);
    cluster.members("ab").forEach(node -> await(bob.call(node, claim, Reply.StrictState.class)));
    StrictValue empty =
        new StrictValue(List.of(new StrictValue.LastCommit(7, new Version(2, 7))), 0, Bytes.EMPTY);
    Request put = new Request.PutStrict(1, KEY, tag, Tag.ZERO, empty.encode());
    await(bob.call(cluster.node("a").member(), put, Reply.Done.class));
  }

  @Test
  void aBlockThatAMoveLeftInPlaceKeepsItsWritersStamp() {
    volumeOn("abcde", Scheme.replica(5));
    Client ann = cluster.client("ann");
    BlockHold hold = upload(ann, X);
    await(round(cluster.client("first collector")));
    settle();
    Gate unstamped = hold(ann, Call.to("de"));
    assertThat(await(ann.coares().blocks().restampHolds())).isEqualTo(1);
    unstamped.stopHolding();

    reconfigure("de", Scheme.replica(2));
    await(round(cluster.client("second collector")));

    assertThat(await(commitX(ann.coares().strict(KEY), hold)).changed()).isTrue();
    assertFileIsWhole();
  }

  @Test
  void aNodeThatMissedARestampAndLostItsCopyToASweepGetsItBack() {
    volumeOn("abc", THREE_COPIES);
    Client ann = cluster.client("ann");
    BlockHold hold = upload(ann, X);
    await(round(cluster.client("first collector")));
    settle();
    hold(ann, Call.of(Request.HaveFragments.class).and(Call.to("c")));
    await(ann.coares().blocks().restampHolds());
    await(round(cluster.client("second collector")));
    await(commitX(ann.coares().strict(KEY), hold));
    assertThat(cluster.fragmentsOf(X_ID)).isEqualTo(2);

    await(round(cluster.client("third collector")));

    assertThat(cluster.fragmentsOf(X_ID)).isEqualTo(3);
  }

  @Test
  void aFirstPutOnANodeThatWasRemovedStaysGoneWhenTheNodeIsAddedAgain() {
    volumeOn("abc", THREE_COPIES);
    Client ann = cluster.client("ann");
    BlockHold hold = upload(ann, X);
    dieWithPutMissing("bc", ann, () -> commitX(ann.coares().strictAsCreator(KEY), hold));
    cluster.node("a").crash();
    reconfigure("bcd", THREE_COPIES);
    gc();
    assertThat(cluster.fragmentsOf(X_ID)).as("x is swept").isZero();

    cluster.node("a").start();
    assertThat(cluster.node("a").tagOf(KEY)).isNotEqualTo(Tag.ZERO);
    View proposed = propose("abc", THREE_COPIES);

    assertThat(read(cutOffFrom("c", "while pending"))).isEqualTo(Versioned.ABSENT);
    complete(proposed);
    assertThat(read(cutOffFrom("c", "afterwards"))).isEqualTo(Versioned.ABSENT);
  }

  @Test
  void aFileCommittedJustBeforeTheSnapshotsIsMarked() {
    volumeOn("abc", THREE_COPIES);
    Client ann = cluster.client("ann");
    BlockHold hold = upload(ann, X);
    await(round(cluster.client("first collector")));
    Client driver = cluster.client("second collector");
    Gate beforeSnapshots = holdInEpoch(2, driver, Request.Learn.class);
    var round = round(driver);
    cluster.loop().runUntil(() -> beforeSnapshots.waiting() > 0, Duration.ofSeconds(5));

    // The commit is in epoch 1, so x keeps a stamp that this round does not spare.
    long inode = create();
    assertThat(await(commitX(ann.coares().strictAsCreator(RegisterKey.of(inode)), hold)).changed())
        .isTrue();
    assertThat(ann.coares().knownView().get().epoch()).isEqualTo(1);
    beforeSnapshots.open();

    assertThat(await(round)).isEqualTo(Freed.NOTHING);
    assertThat(cluster.fragmentsOf(X_ID)).isEqualTo(3);
  }

  @Test
  void aRoundIsAbandonedIfANodeLosesItsSnapshotInARestart() {
    interruptARound(
        () -> {
          cluster.nodes("abc").forEach(SimulatedNode::crash);
          cluster.nodes("abc").forEach(SimulatedNode::start);
        });
  }

  @Test
  void aRoundIsAbandonedIfAReconfigurationEmptiesItsNodes() {
    interruptARound(() -> reconfigure("cde", THREE_COPIES));
  }

  private void interruptARound(Runnable interruption) {
    volumeOn("abc", THREE_COPIES);
    Client ann = cluster.client("ann");
    await(commitX(ann.coares().strict(KEY), upload(ann, X)));
    await(round(cluster.client("first collector")));
    Client driver = cluster.client("second collector");
    Gate beforeMarking = holdInEpoch(2, driver, Request.ServiceCall.class);
    var round = round(driver);
    assertThat(cluster.loop().runUntil(() -> beforeMarking.waiting() > 0, Duration.ofSeconds(5)))
        .isTrue();

    settle();
    assertThat(cluster.nodes("abc"))
        .as("snapshots taken")
        .allMatch(node -> node.replica().view().orElseThrow().epoch() == 2);

    interruption.run();
    beforeMarking.open();

    assertThat(await(round)).isEqualTo(Freed.NOTHING);
    assertThat(cluster.consensus().decided().epoch()).as("it began afresh").isEqualTo(3);
    assertFileIsWhole();
  }

  private Gate holdInEpoch(long epoch, Client driver, Class<? extends Request> type) {
    return hold(
        driver,
        Call.of(type)
            .and(Call.to("abc"))
            .and(call -> cluster.consensus().decided().epoch() == epoch));
  }
}
