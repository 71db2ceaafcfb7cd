package org.coaresfs.simulator.schedules;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.coares.quorum.UnavailableException;
import org.coaresfs.coares.reconfig.ReconfigurationConflictException;
import org.coaresfs.coares.reconfig.Reconfigurer;
import org.coaresfs.coares.register.Versioned;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.Tag;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.simulator.cluster.Client;
import org.coaresfs.simulator.cluster.Disks;
import org.coaresfs.simulator.cluster.SimulatedNode;
import org.coaresfs.simulator.network.Call;
import org.coaresfs.simulator.network.Gate;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ReconfigurationSchedulesTest extends Story {
  private static final Bytes VALUE = Bytes.utf8("precious");

  @BeforeEach
  void threeCopies() {
    volumeOn("abc", THREE_COPIES);
  }

  @Test
  void aReaderThatHearsNothingBeforeTheMoveAndNothingAfterTheDropStartsAgain() {
    Client ann = cluster.client("ann");
    await(write(ann, Versioned.ABSENT, VALUE.toUtf8()));
    await(ann.coares().coverable(KEY).cvrWrite(Tag.ZERO, VALUE));
    upload(ann, VALUE);
    View proposed = propose("def", THREE_COPIES);

    Client reader = cluster.client("reader");
    Gate toOldNodes = hold(reader, Call.to("abc"));
    var strict = reader.coares().strict(KEY).read();
    var coverable = reader.coares().coverable(KEY).cvrRead();
    var block = reader.coares().blocks().get(BlockId.of(VALUE));
    cluster.loop().runFor(Duration.ofSeconds(3));
    complete(proposed);
    assertThat(new Disks(cluster.nodes("abc")).blocks()).as("dropped").isEmpty();
    assertThat(List.of(strict, coverable, block)).noneMatch(CompletableFuture::isDone);
    toOldNodes.open();

    assertThat(await(strict).payload()).isEqualTo(VALUE);
    assertThat(await(coverable).value()).isEqualTo(VALUE);
    assertThat(await(block)).isEqualTo(VALUE);
  }

  @Test
  void abandoningADeadConfigurationBringsTheVolumeBackOnTheSealedNodes() {
    Client ann = cluster.client("ann", Duration.ofSeconds(2));
    Versioned before = await(write(ann, Versioned.ABSENT, "before")).current();
    upload(ann, VALUE);
    View proposed = propose("def", THREE_COPIES);
    assertThat(await(write(cluster.client("bob"), before, "doomed")).changed()).isTrue();
    cluster.nodes("def").forEach(SimulatedNode::crash);
    assertThatThrownBy(() -> read(ann)).hasCauseInstanceOf(UnavailableException.class);

    Reconfigurer admin = cluster.client("admin").reconfigurer();
    complete(await(admin.replacePending(proposed, cluster.members("abc"), THREE_COPIES)));

    assertThat(read(ann)).isEqualTo(before);
    assertThat(await(ann.coares().blocks().get(BlockId.of(VALUE)))).isEqualTo(VALUE);
    assertThat(await(write(ann, before, "after")).changed()).isTrue();
  }

  @Test
  void ofTwoProposalsForOneIndexTheFirstWins() {
    View base = cluster.consensus().decided();
    View won = propose("def", THREE_COPIES);

    var rival =
        cluster
            .client("rival")
            .reconfigurer()
            .propose(base, cluster.members("abcde"), Scheme.erasureCoded(3, 2));

    assertThatThrownBy(() -> await(rival))
        .hasCauseInstanceOf(ReconfigurationConflictException.class);
    assertThat(cluster.consensus().decided()).isEqualTo(won);
  }
}
