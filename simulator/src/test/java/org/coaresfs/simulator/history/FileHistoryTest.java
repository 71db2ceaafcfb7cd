package org.coaresfs.simulator.history;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Set;
import java.util.function.Supplier;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class FileHistoryTest {
  private final FileHistory history = new FileHistory("f");
  private final FileHistory.Writer ann = history.writer("ann");
  private final FileHistory.Writer bob = history.writer("bob");

  @BeforeEach
  void bothAppend() {
    ann.edited("first", Edit.append("a"), false);
    ann.edited("second", Edit.append("A"), true);
    bob.edited("third", Edit.append("b"), false);
  }

  @Test
  void commitsMayLandInEitherOrder() {
    history.committed("bob", "b");
    history.committed("ann", "baA");
    assertThatCode(ann.commit()::run).doesNotThrowAnyException();
  }

  @Test
  void halfOfACommitIsTorn() {
    assertThatThrownBy(() -> history.committed("ann", "a")).hasMessageContaining("atomicity");
  }

  @Test
  void aCommitMayNotOverwriteAnother() {
    history.committed("bob", "b");
    assertThatThrownBy(() -> history.committed("ann", "aA")).hasMessageContaining("atomicity");
  }

  @Test
  void anEditMayNotLandTwice() {
    history.committed("bob", "b");
    assertThatThrownBy(() -> history.committed("bob", "bb")).hasMessageContaining("atomicity");
  }

  @Test
  void editsMayBeDroppedOnlyAfterALeaseRanOutAndWithAnError() {
    assertThatThrownBy(bob.commit()::run).hasMessageContaining("durability");
    bob.sessionExpired();
    assertThatThrownBy(bob.commit()::run).hasMessageContaining("durability");
    bob.reportedLoss();
    assertThatCode(bob.commit()::run).doesNotThrowAnyException();
  }

  @Test
  void aReplacementMustRestOnTheContentThatItExpected() {
    FileHistory.Offer offer = ann.offer("", "new");
    history.committed("bob", "b");
    assertThatThrownBy(offer::acknowledged).hasMessageContaining("durability");
    assertThatThrownBy(() -> history.committed("ann", "new")).hasMessageContaining("atomicity");
  }

  @Test
  void aReadSeesARecentVersionUnderItsOwnEdits() {
    Supplier<Set<String>> during = ann.read();
    history.committed("bob", "b");
    assertThat(during.get()).containsExactly("aA", "baA");
    assertThat(ann.read().get()).containsExactly("baA");
  }
}
