package org.coaresfs.consensus.ratis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.coaresfs.namespace.testing.Calls.FILE;
import static org.coaresfs.namespace.testing.Calls.at;
import static org.coaresfs.namespace.testing.Calls.refusal;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import org.apache.ratis.client.RaftClient;
import org.apache.ratis.conf.RaftProperties;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.protocol.RaftGroup;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.retry.RetryPolicies;
import org.coaresfs.namespace.client.ConsensusClient;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Limits;
import org.coaresfs.namespace.names.Namespace;
import org.coaresfs.namespace.names.XattrMode;
import org.coaresfs.namespace.past.Settings;
import org.coaresfs.protocol.codec.Bytes;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RestartTest {
  private static final Bytes KEY = Bytes.utf8("user.key");

  private TestGroup group;

  @BeforeEach
  void prepare(@TempDir Path directory) {
    group = new TestGroup(directory);
  }

  @AfterEach
  void stop() throws IOException {
    group.close();
  }

  @Test
  void theLogStaysShortAndAVoterThatMissedItIsSentASnapshot() throws IOException {
    // More entries than are written, so that only their size can cause a snapshot.
    group.snapshotEntries = 400;
    Namespace names = group.found(0, 1, 2).namespace();
    names.create(at("before"), FILE, true).join();
    group.stop(2);
    names.create(at("during"), FILE, true).join();
    Bytes value = Bytes.wrap(new byte[Limits.XATTR_VALUE_BYTES]);
    for (int i = 0; i < 300; i++) {
      names.setXattr(InodeId.ROOT, KEY, value, XattrMode.EITHER).join();
    }
    TestGroup.until(() -> group.files(0, "log_0-").isEmpty() && group.files(1, "log_0-").isEmpty());

    group.start(2);
    group.reconfigure(2);
    group.stop(0, 1);
    assertThat(refusal(names.unlink(at("during")))).isEmpty();

    group.stop(2);
    group.start(2);
    assertThat(names.getXattr(InodeId.ROOT, KEY).join()).isEqualTo(value);
    assertThat(listing(names)).containsExactly("before");
  }

  @Test
  void aCrashInTheMiddleOfAnAppendAndOfAnInstallationLosesNothing() throws IOException {
    Namespace names = group.found(0).namespace();
    names.create(at("in the snapshot"), FILE, true).join();
    group.stop(0);
    group.start(0);
    names.create(at("in the log"), FILE, true).join();
    group.crash(0);

    Path snapshots = group.files(0, "sm").get(0);
    Files.move(snapshots, snapshots.resolveSibling("sm.tmp20260101"));
    try (RandomAccessFile segment =
        new RandomAccessFile(group.files(0, "log_inprogress").get(0).toFile(), "rw")) {
      segment.seek(64 << 10);
      segment.writeBytes("the end of an entry whose beginning never reached the disk");
    }
    group.start(0);

    assertThat(listing(names)).containsExactly("in the snapshot", "in the log");
    assertThat(group.files(0, "sm")).containsExactly(snapshots);
  }

  @Test
  void aVoterThatWasAwayFromTheFirstDayMakesAMajority() throws IOException {
    Namespace names = group.foundWithoutTheLast(0, 1, 2).namespace();
    names.create(at("file"), FILE, true).join();
    group.awaitWhole(0);
    group.stop(0, 1);

    group.start(0, 2);

    assertThat(listing(names)).containsExactly("file");
  }

  @Test
  void aVoterThatStartsFromLaterThanACutDoesNotPassItsRowsOffAsThose() throws IOException {
    ConsensusClient client = group.found(0);
    client.policy().raiseLevel(Settings.UNDO, client.read().join()).join();
    long cut = client.catalog().cut("one").join().revision();
    client.namespace().create(at("later"), FILE, true).join();

    group.stop(0);
    group.start(0);

    assertThat(refusal(client.catalog().rows(cut, Bytes.EMPTY))).contains(Errno.ESTALE);
    client.catalog().abandon(cut).join();
    long next = client.catalog().cut("one").join().revision();
    assertThat(client.catalog().rows(next, Bytes.EMPTY).join()).hasSize(3);
  }

  @Test
  void anEntrySentStraightToRatisIsRefused() throws IOException {
    Namespace names = group.found(0).namespace();
    names.create(at("file"), FILE, true).join();
    RaftGroupId id = RaftGroupId.valueOf(new UUID(0, group.view(0).volume().value()));

    try (RaftClient stranger =
        RaftClient.newBuilder()
            .setProperties(new RaftProperties())
            .setRaftGroup(RaftGroup.valueOf(id, Peers.of(List.of(group.member(0)))))
            .setRetryPolicy(RetryPolicies.noRetry())
            .build()) {
      assertThatThrownBy(() -> stranger.io().send(Message.valueOf("no entry")))
          .hasMessageContaining("own port");
    }

    assertThat(refusal(names.unlink(at("file")))).isEmpty();
  }

  private static List<String> listing(Namespace names) {
    return names.list(InodeId.ROOT, 0, 9).join().entries().stream()
        .map(entry -> entry.name().toUtf8())
        .toList();
  }
}
