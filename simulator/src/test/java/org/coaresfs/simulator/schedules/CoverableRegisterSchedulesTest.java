package org.coaresfs.simulator.schedules;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.coares.dap.TaggedValue;
import org.coaresfs.coares.quorum.UnavailableException;
import org.coaresfs.coares.register.CoverableRegister;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.Tag;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.simulator.cluster.Client;
import org.coaresfs.simulator.network.Call;
import org.coaresfs.simulator.network.Gate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CoverableRegisterSchedulesTest extends Story {
  private static final Scheme THREE_OF_FIVE = Scheme.erasureCoded(3, 2);
  private static final Bytes A = Bytes.utf8("aaaaaaaaaaaa");
  private static final Bytes B = Bytes.utf8("bbbbbbbbbbbb");

  private CompletableFuture<CoverableRegister.Outcome> cvrWrite(
      Client client, Tag version, Bytes value) {
    return client.coares().coverable(KEY).cvrWrite(version, value);
  }

  private TaggedValue cvrRead(Client client) {
    return await(client.coares().coverable(KEY).cvrRead());
  }

  @Test
  void twoWritersThatBothFinishedGetDataAreBothToldChgAsPublished() {
    volumeOn("abc", THREE_COPIES);
    Gate puts = cluster.network().holdRequests(CODED_PUTS);
    var ann = cvrWrite(cluster.client("ann"), Tag.ZERO, A);
    var bob = cvrWrite(cluster.client("bob"), Tag.ZERO, B);
    settle();

    puts.open();

    assertThat(await(ann).changed()).isTrue();
    assertThat(await(bob).changed()).isTrue();
    assertThat(cvrRead(cluster.client("reader")))
        .isEqualTo(await(ann).pair().max(await(bob).pair()));
  }

  @ParameterizedTest(name = "they miss {0}")
  @ValueSource(strings = {"bcde", "cde"})
  void crashedWritersDoNotEvictTheLastCompleteCodedValue(String missed) {
    volumeOn("abcde", THREE_OF_FIVE);
    TaggedValue complete = await(cvrWrite(cutOffFrom("e", "ann"), Tag.ZERO, A)).pair();

    for (String name : List.of("bob", "cyd")) {
      Client writer = cluster.client(name);
      dieWithPutMissing(missed, writer, () -> cvrWrite(writer, complete.tag(), B));
    }

    assertThat(cvrRead(cutOffFrom("d", "reader"))).isEqualTo(complete);
  }

  @Test
  void aWriterThatTimedOutNeverMixesItsNextValueWithTheFirst() {
    volumeOn("abcde", THREE_OF_FIVE);
    Client ann = cluster.client("ann", Duration.ofSeconds(1));
    CoverableRegister register = ann.coares().coverable(KEY);
    Gate restOfFirst = hold(ann, CODED_PUTS.and(Call.to("cde")));
    assertThatThrownBy(() -> await(register.cvrWrite(Tag.ZERO, A)))
        .hasCauseInstanceOf(UnavailableException.class);
    restOfFirst.stopHolding();

    Gate restOfSecond = hold(ann, CODED_PUTS.and(Call.to("abe")));
    var second = register.cvrWrite(Tag.ZERO, B);
    settle();

    // Two fragments of each value: three of them would decode to something, if they shared a tag.
    assertThat(cvrRead(cutOffFrom("e", "early"))).isEqualTo(TaggedValue.INITIAL);
    restOfSecond.open();
    assertThat(await(second).changed()).isTrue();
    assertThat(cvrRead(cutOffFrom("e", "late")).value()).isEqualTo(B);
  }
}
