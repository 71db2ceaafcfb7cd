package org.coaresfs.namespace.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.coaresfs.namespace.testing.Calls.FILE;
import static org.coaresfs.namespace.testing.Calls.at;
import static org.coaresfs.namespace.testing.Calls.refusal;

import java.io.IOException;
import java.time.Duration;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.testing.LocalGroup;
import org.coaresfs.namespace.testing.MemoryStore;
import org.coaresfs.namespace.wire.Command;
import org.coaresfs.namespace.wire.Result;
import org.coaresfs.namespace.wire.Submission;
import org.coaresfs.protocol.codec.Bytes;
import org.junit.jupiter.api.Test;

class RepliesTest {
  private final MemoryStore store = new MemoryStore();
  private final LocalGroup group;

  RepliesTest() throws IOException {
    group = new LocalGroup(store);
  }

  @Test
  void aRepeatedCommandGetsItsFirstResultWhateverHappenedSince() throws IOException {
    Submission create = submission(1, 1, new Command.Create(at("f"), FILE, true));
    Submission again = submission(2, 1, create.command());
    Bytes created = group.apply(create);
    assertThat(group.apply(again)).isEqualTo(Result.refusal(Errno.EEXIST));
    group.client.namespace().unlink(at("f")).join();

    assertThat(group.apply(create)).isEqualTo(created);
    assertThat(group.apply(create.refused())).isEqualTo(created);
    assertThat(group.apply(again)).isEqualTo(Result.refusal(Errno.EEXIST));
    assertThat(refusal(group.client.namespace().lookup(at("f")))).contains(Errno.ENOENT);
  }

  @Test
  void anOvertakenCommandAppliesUnlessItsClientHasGivenItUp() throws IOException {
    group.apply(submission(3, 2, new Command.Create(at("third"), FILE, true)));
    group.apply(submission(2, 1, new Command.Create(at("second"), FILE, true)));
    group.apply(submission(1, 1, new Command.Create(at("first"), FILE, true)));

    assertThat(group.client.namespace().list(InodeId.ROOT, 0, 9).join().entries())
        .map(entry -> entry.name().toUtf8())
        .containsExactly("third", "second");
  }

  @Test
  void resultsGoWhenTheClientHasThemOrHasLongBeenSilent() throws IOException {
    group.client.namespace().unlink(at("absent"));
    int rows = store.rows().size();
    for (int i = 0; i < 100; i++) {
      group.client.namespace().unlink(at("absent"));
    }
    assertThat(store.rows()).hasSize(rows);

    group.pass(Duration.ofMinutes(55));
    assertThat(store.tables()).contains("R");
    group.pass(Duration.ofMinutes(10));
    assertThat(store.tables()).doesNotContain("R", "C");
  }

  private Submission submission(long serial, long floor, Command command) {
    return new Submission(42, serial, floor, group.now, command);
  }
}
