package org.coaresfs.simulator.schedules;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.coaresfs.fragmentation.content.ContentException;
import org.coaresfs.fragmentation.content.FileContent;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.simulator.cluster.Client;
import org.coaresfs.simulator.cluster.Mount;
import org.coaresfs.simulator.network.Call;
import org.coaresfs.simulator.network.Gate;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class LockSchedulesTest extends Story {
  private static final Bytes ORIGINAL = Bytes.utf8("original");

  private Mount holder;

  @BeforeEach
  void aLockedFile() {
    volumeOn("abc", THREE_COPIES);
    holder = mount(cluster.client("holder"));
    save(holder, INODE, ORIGINAL);
    holder.contents().open(INODE).locked(10, () -> false);
  }

  private Mount takeOverWithoutHearing(String nodes) {
    Client client = cluster.client("successor");
    Gate deaf = hold(client, Call.to(nodes));
    Mount successor = mount(client);
    FileContent file = successor.contents().open(INODE);
    file.locked(20, () -> true);
    run(
        client,
        () -> {
          file.fence(20);
          return file;
        });
    deaf.stopHolding();
    return successor;
  }

  @Test
  void aDeadHoldersHalfDonePutNeverAppearsUnderTheNextLock() {
    dieWithPutMissing("bc", holder.client(), () -> startSaving(holder, INODE, Bytes.utf8("ghost")));

    Mount successor = takeOverWithoutHearing("a");
    assertThat(load(successor, INODE)).isEqualTo(ORIGINAL);

    cluster.node("c").crash();
    assertThat(load(successor, INODE)).isEqualTo(ORIGINAL);
  }

  @Test
  void aHolderThatWasOnlySlowCannotCommitUnderItsExpiredLock() {
    Gate slow = hold(holder.client(), STRICT_PUTS.and(Call.to("bc")));
    var late = startSaving(holder, INODE, Bytes.utf8("ghost"));
    settle();
    Mount successor = takeOverWithoutHearing("a");

    slow.open();

    assertThatThrownBy(() -> await(late))
        .cause()
        .isInstanceOfSatisfying(
            ContentException.class,
            e -> assertThat(e.reason()).isEqualTo(ContentException.Reason.LOCK_LOST));
    assertThat(load(successor, INODE)).isEqualTo(ORIGINAL);
  }
}
