package org.coaresfs.simulator.schedules;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.concurrent.CompletableFuture;
import org.coaresfs.coares.register.OutcomeUnknownException;
import org.coaresfs.coares.register.StrictRegister;
import org.coaresfs.coares.register.Versioned;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.message.KeyKind;
import org.coaresfs.simulator.cluster.Client;
import org.coaresfs.simulator.network.Call;
import org.coaresfs.simulator.network.Gate;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StrictRegisterSchedulesTest extends Story {
  @BeforeEach
  void threeCopies() {
    volumeOn("abc", THREE_COPIES);
  }

  @Test
  void ofTwoWritersThatBothFinishedGetDataExactlyOneChangesTheRegister() {
    Gate puts = cluster.network().holdRequests(STRICT_PUTS);
    var ann = write(cluster.client("ann"), Versioned.ABSENT, "A");
    settle();
    var bob = write(cluster.client("bob"), Versioned.ABSENT, "B");
    settle();
    assertThat(puts.waiting()).as("both have reached put-data").isEqualTo(6);

    puts.open();

    assertThat(await(ann).changed()).isNotEqualTo(await(bob).changed());
    assertThat(read(cluster.client("reader")).payload().toUtf8())
        .isEqualTo(await(ann).changed() ? "A" : "B");
  }

  @Test
  void aValueReadFromASealedConfigurationIsNotOvertakenByAHigherLeftover() {
    Client ann = cluster.client("ann");
    dieWithPutMissing("bc", ann, () -> write(ann, Versioned.ABSENT, "A"));
    Client bob = cutOffFrom("a", "bob");
    dieWithPutMissing("b", bob, () -> write(bob, Versioned.ABSENT, "B"));
    assertThat(cluster.node("c").tagOf(KEY)).isGreaterThan(cluster.node("a").tagOf(KEY));
    propose("def", THREE_COPIES);

    assertThat(read(cutOffFrom("c", "first")).payload().toUtf8()).isEqualTo("A");
    assertThat(read(cutOffFrom("a", "second")).payload().toUtf8()).isEqualTo("A");
  }

  @ParameterizedTest(name = "finalized: {0}")
  @ValueSource(booleans = {false, true})
  void claimsMadeInTheOldConfigurationAreVoidInTheNew(boolean finalized) {
    Gate puts = cluster.network().holdRequests(STRICT_PUTS.and(Call.to("abc")));
    var ann = write(cluster.client("ann"), Versioned.ABSENT, "A");
    settle();
    var bob = write(cluster.client("bob"), Versioned.ABSENT, "B");
    settle();
    assertThat(puts.waiting()).as("both hold a claim in c0").isEqualTo(6);

    View proposed = propose("def", THREE_COPIES);
    if (finalized) {
      complete(proposed);
    }
    assertThat(read(cluster.client("herald"))).isEqualTo(Versioned.ABSENT);
    puts.open();

    assertThat(await(ann).changed()).isNotEqualTo(await(bob).changed());
    assertThat(read(cluster.client("reader")).payload().toUtf8())
        .isEqualTo(await(ann).changed() ? "A" : "B");
  }

  @Test
  void aRefusedPutThatAReaderCompletedIsReportedAsChangedAndNotRepeated() {
    var outcome = refusedPutFollowedBy(3);

    assertThat(await(outcome).changed()).isTrue();
    assertThat(read(cluster.client("last")).payload().toUtf8()).isEqualTo("A...");
  }

  @Test
  void aRefusedPutThatTooManyWritersFollowedIsAnErrorAndNotRepeated() {
    var outcome = refusedPutFollowedBy(100);

    assertThatThrownBy(() -> await(outcome)).hasCauseInstanceOf(OutcomeUnknownException.class);
    assertThat(read(cluster.client("last")).payload().toUtf8()).isEqualTo("A" + ".".repeat(100));
  }

  private CompletableFuture<StrictRegister.Outcome> refusedPutFollowedBy(int writers) {
    Client ann = cluster.client("ann");
    Gate late = hold(ann, STRICT_PUTS.and(Call.to("bc")));
    var outcome = write(ann, Versioned.ABSENT, "A");
    settle();
    Versioned current = read(cutOffFrom("c", "reader"));
    for (int i = 0; i < writers; i++) {
      Client other = cluster.client("other" + i);
      current = await(write(other, current, current.payload().toUtf8() + ".")).current();
    }
    late.open();
    return outcome;
  }

  @ParameterizedTest(name = "the creator knows of c1: {0}")
  @ValueSource(booleans = {false, true})
  void aCreatorsFirstPutDoesNotOverwriteACommitInTheSealedConfiguration(boolean informed) {
    Client creator = cluster.client("creator");
    Versioned theirs = await(write(cluster.client("bob"), Versioned.ABSENT, "B")).current();
    View proposed = propose("def", THREE_COPIES);
    if (informed) {
      creator.coares().knownView().learn(proposed);
    }
    assertThat(await(cluster.client("herald").coares().keys(KeyKind.STRICT).next())).hasSize(1);

    StrictRegister register = creator.coares().strictAsCreator(KEY);
    var first =
        await(register.cvrWrite(register.prepare(Versioned.ABSENT.version(), Bytes.utf8("A"))));
    assertThat(first).isEqualTo(new StrictRegister.Outcome(false, theirs));
    var second = await(register.cvrWrite(register.prepare(theirs.version(), Bytes.utf8("BA"))));
    complete(proposed);

    assertThat(second.changed()).isTrue();
    assertThat(read(cluster.client("reader")).payload().toUtf8()).isEqualTo("BA");
  }
}
