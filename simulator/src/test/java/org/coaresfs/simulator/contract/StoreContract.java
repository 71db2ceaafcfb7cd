package org.coaresfs.simulator.contract;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.coaresfs.coares.replica.BlockStore;
import org.coaresfs.coares.replica.RegisterStore;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.Fragment;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.codec.Bytes;
import org.junit.jupiter.api.Test;

/** What a replica relies on in its stores. The simulated ones are useful only if they agree. */
abstract class StoreContract {
  private static final Bytes A = Bytes.utf8("a");
  private static final Bytes B = Bytes.utf8("b");
  private static final Bytes HIGH = Bytes.wrap(new byte[] {(byte) 0x80});
  private static final Bytes END = Bytes.wrap(new byte[] {(byte) 0xFF});
  private static final Fragment DIGITS = new Fragment(30, Bytes.utf8("0123456789"));
  private static final FragmentId ID = new FragmentId(new BlockId(1, 0, 0, 0), 3, 1);

  abstract RegisterStore registers();

  abstract BlockStore blocks();

  abstract void await(CompletableFuture<Void> sync);

  /** Stops without a further sync, and opens what is left. */
  abstract void restart() throws IOException;

  private void put(Bytes key, Bytes value) throws IOException {
    registers().write(List.of(RegisterStore.Change.put(key, value)));
  }

  @Test
  void aWriteIsVisibleAtOnceAndItsChangesApplyInOrder() throws IOException {
    put(B, B);
    registers()
        .write(
            List.of(
                RegisterStore.Change.put(A, A),
                RegisterStore.Change.put(A, Bytes.EMPTY),
                RegisterStore.Change.delete(B)));

    assertThat(registers().get(A)).contains(Bytes.EMPTY);
    assertThat(registers().get(B)).isEmpty();
  }

  @Test
  void keysAreListedAsUnsignedBytesWithinAHalfOpenRange() throws IOException {
    for (Bytes key : List.of(HIGH, B, A)) {
      put(key, key);
    }

    assertThat(registers().keys(A, END, 10)).containsExactly(A, B, HIGH);
    assertThat(registers().keys(A, HIGH, 10)).containsExactly(A, B);
    assertThat(registers().keys(B, END, 1)).containsExactly(B);
    assertThat(registers().keys(B, B, 10)).isEmpty();
  }

  @Test
  void aSnapshotHoldsUnsyncedRowsAndNoLaterOnes() throws IOException {
    put(A, A);
    try (RegisterStore.Snapshot snapshot = registers().snapshot()) {
      registers().write(List.of(RegisterStore.Change.delete(A), RegisterStore.Change.put(B, B)));

      assertThat(snapshot.get(A)).contains(A);
      assertThat(snapshot.keys(A, END, 10)).containsExactly(A);
    }
  }

  @Test
  void aSyncWithNothingWaitingIsDoneAtOnce() throws IOException {
    put(A, A);
    blocks().put(ID, DIGITS, 0);
    await(registers().sync());
    await(blocks().sync());

    assertThat(registers().sync()).isCompleted();
    assertThat(blocks().sync()).isCompleted();
  }

  @Test
  void aRestartKeepsWhatWasSyncedAndAPrefixOfTheRest() throws IOException {
    put(A, A);
    blocks().put(ID, DIGITS, 3);
    blocks().stamp(ID, 5);
    await(registers().sync());
    await(blocks().sync());
    List<Bytes> later = IntStream.range(0, 10).mapToObj(i -> Bytes.utf8("b" + i)).toList();
    for (Bytes key : later) {
      put(key, key);
    }

    restart();

    assertThat(registers().get(A)).contains(A);
    assertThat(blocks().list(Optional.empty(), 10))
        .containsExactly(new BlockStore.Entry(ID, 5, 10));
    assertThat(blocks().read(ID, 0, 100)).contains(DIGITS);
    List<Bytes> kept = registers().keys(B, END, 100);
    assertThat(kept).isEqualTo(later.subList(0, kept.size()));
  }

  @Test
  void aRangeIsCutShortAtTheFragmentsEnd() throws IOException {
    assertThat(blocks().read(ID, 0, 1)).isEmpty();
    blocks().put(ID, DIGITS, 0);

    assertThat(blocks().read(ID, 2, 3)).contains(new Fragment(30, Bytes.utf8("234")));
    assertThat(blocks().read(ID, 8, 100)).contains(new Fragment(30, Bytes.utf8("89")));
    assertThat(blocks().read(ID, 50, 1)).contains(new Fragment(30, Bytes.EMPTY));
  }

  @Test
  void aStampOnlyRisesAndProtectsFromDeletion() throws IOException {
    assertThat(blocks().stamp(ID, 9)).isFalse();
    blocks().put(ID, DIGITS, 2);
    blocks().put(ID, DIGITS, 4);
    assertThat(blocks().stamp(ID, 3)).isTrue();

    assertThat(blocks().delete(ID, 4)).isFalse();
    assertThat(blocks().holds(ID)).isTrue();
    assertThat(blocks().delete(ID, 5)).isTrue();
    assertThat(blocks().holds(ID)).isFalse();
    assertThat(blocks().delete(ID, 5)).isFalse();
  }

  @Test
  void fragmentsAreListedInOrderFromAnyPosition() throws IOException {
    FragmentId sibling = new FragmentId(ID.block(), 3, 2);
    FragmentId high = new FragmentId(new BlockId(-1, 0, 0, 0), 3, 0);
    for (FragmentId id : List.of(high, sibling, ID)) {
      blocks().put(id, DIGITS, 0);
    }
    FragmentId absent = new FragmentId(ID.block(), Scheme.MAX_WIDTH, Scheme.MAX_WIDTH - 1);

    assertThat(blocks().list(Optional.empty(), 2))
        .map(BlockStore.Entry::id)
        .containsExactly(ID, sibling);
    assertThat(blocks().list(Optional.of(ID), 9))
        .map(BlockStore.Entry::id)
        .containsExactly(sibling, high);
    assertThat(blocks().list(Optional.of(absent), 9))
        .map(BlockStore.Entry::id)
        .containsExactly(high);
  }
}
