package org.coaresfs.namespace.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.coaresfs.namespace.testing.Calls.DIRECTORY;
import static org.coaresfs.namespace.testing.Calls.FILE;
import static org.coaresfs.namespace.testing.Calls.at;
import static org.coaresfs.namespace.testing.Calls.refusal;

import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Namespace;
import org.coaresfs.namespace.names.XattrMode;
import org.coaresfs.namespace.past.Catalog;
import org.coaresfs.namespace.past.FrozenRow;
import org.coaresfs.namespace.past.History;
import org.coaresfs.namespace.past.Policy;
import org.coaresfs.namespace.past.Settings;
import org.coaresfs.namespace.past.SnapshotRecord;
import org.coaresfs.namespace.testing.LocalGroup;
import org.coaresfs.namespace.testing.MemoryStore;
import org.coaresfs.protocol.codec.Bytes;
import org.junit.jupiter.api.Test;

class HistoryTest {
  private static final Bytes KEY = Bytes.utf8("user.k");

  private final MemoryStore store = new MemoryStore();
  private final LocalGroup group = new LocalGroup(store);
  private final Namespace names = group.client.namespace();
  private final History history = group.client.history();
  private final Policy policy = group.client.policy();

  HistoryTest() throws IOException {}

  @Test
  void nothingNewIsStoredOrAcceptedAtTheFirstLevel() throws IOException {
    InodeId file = create("f");

    assertThat(refusal(history.keep(file, 1, KEY))).contains(Errno.EOPNOTSUPP);
    assertThat(refusal(group.client.catalog().cut("one"))).contains(Errno.EOPNOTSUPP);
    names.unlink(at("f")).join();
    group.pass(Duration.ofHours(2));

    assertThat(store.tables()).isEqualTo("IMV");
    assertThat(store.get(Table.META.key(0)).orElseThrow().get(0)).isEqualTo((byte) 1);
  }

  @Test
  void aRemovedInodeIsKeptUntilItsTimeIsUpAndThenLeavesNoRow() throws IOException {
    raise();
    InodeId file = create("f");
    names.setXattr(file, KEY, KEY, XattrMode.EITHER).join();
    history.keep(file, 1, KEY).join();
    names.unlink(at("f")).join();
    age(Duration.ZERO);
    age(Duration.ofHours(23));

    assertThat(refusal(names.attributes(file))).contains(Errno.ESTALE);
    assertThat(history.keptAmong(List.of(InodeId.ROOT, file)).join()).containsExactly(file);
    assertThat(history.getXattr(file, KEY).join()).isEqualTo(KEY);
    assertThat(history.allVersions(Bytes.EMPTY).join().items()).hasSize(1);

    age(Duration.ofHours(2));

    assertThat(refusal(history.attributes(file))).contains(Errno.ESTALE);
    assertThat(store.tables()).isEqualTo("IMV");
  }

  @Test
  void aRemoverWithAClockFarBehindDoesNotShortenHistory() throws IOException {
    raise();
    create("f");
    Instant now = group.now;
    group.now = now.minus(Duration.ofDays(400));
    names.unlink(at("f")).join();
    group.now = now;

    age(Duration.ZERO);
    age(Duration.ofHours(1));

    assertThat(history.tenures(at("f"), Bytes.EMPTY).join().items()).hasSize(1);
  }

  @Test
  void beyondTheNewestHundredOneVersionOfEachMinuteStays() {
    raise();
    InodeId file = create("f");
    group.now = group.now.truncatedTo(ChronoUnit.MINUTES);
    for (int second = 0; second < 400; second++) {
      history.keep(file, second, Bytes.utf8(Integer.toString(second))).join();
      group.now = group.now.plusSeconds(1);
    }

    assertThat(history.versions(file, Bytes.EMPTY).join().items())
        .extracting(version -> Integer.parseInt(version.genesis().toUtf8()))
        .hasSize(105)
        .startsWith(399, 398)
        .endsWith(301, 300, 240, 180, 120, 60, 0);
  }

  @Test
  void theOldestEntriesGiveWayFirstAndTurningItOffForgetsAll() throws IOException {
    raise();
    for (int i = 0; i < 1200; i++) {
      create("f" + i);
      names.unlink(at("f" + i)).join();
    }
    history.forgetBelow(1101).join();
    group.pass(Duration.ofHours(2));

    assertThat(policy.overview().join().entries()).isEqualTo(100);
    assertThat(history.names(InodeId.ROOT, Bytes.EMPTY).join().items())
        .extracting(tenure -> tenure.name().toUtf8())
        .hasSize(100)
        .contains("f1100", "f1199");

    policy.configure(Optional.of(Duration.ZERO), Optional.empty()).join();
    names.create(at("d"), DIRECTORY, true).join();
    names.removeDirectory(at("d")).join();
    group.pass(Duration.ofHours(2));

    assertThat(store.tables()).isEqualTo("IMV");
  }

  @Test
  void aCutShowsItsRowsWhateverFollowsAndClosesWhenItsDriverFallsSilent() throws IOException {
    raise();
    create("before");
    Catalog catalog = group.client.catalog();
    long cut = catalog.cut("one").join().revision();
    List<FrozenRow> rows = catalog.rows(cut, Bytes.EMPTY).join();
    names.unlink(at("before")).join();
    create("after");

    assertThat(catalog.rows(cut, Bytes.EMPTY).join()).hasSize(3).isEqualTo(rows);
    assertThat(refusal(catalog.cut("two"))).contains(Errno.EAGAIN);

    group.pass(Catalog.CUT_TERM.plusSeconds(2));

    assertThat(refusal(catalog.rows(cut, Bytes.EMPTY))).contains(Errno.ESTALE);
    assertThat(refusal(catalog.record(new SnapshotRecord("one", cut, group.now, false, KEY), 0)))
        .contains(Errno.ESTALE);
    assertThat(catalog.after(0).join()).isEmpty();
  }

  private void raise() {
    policy.raiseLevel(Settings.UNDO, LocalGroup.VIEW).join();
  }

  private InodeId create(String name) {
    return names.create(at(name), FILE, true).join().subject().id();
  }

  private void age(Duration later) throws IOException {
    group.now = group.now.plus(later);
    history.age().join();
    group.pass(Duration.ofHours(2));
  }
}
