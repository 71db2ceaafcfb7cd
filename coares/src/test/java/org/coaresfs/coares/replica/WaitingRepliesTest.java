package org.coaresfs.coares.replica;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.coaresfs.protocol.Tag;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.message.Reply;
import org.junit.jupiter.api.Test;

class WaitingRepliesTest {
  @Test
  void valuesThatWaitForASlowDiskAreBoundedAndTheirRoomComesBack() {
    WaitingReplies waiting = new WaitingReplies();
    Reply mebibyte = new Reply.StrictState(Tag.ZERO, Optional.of(Bytes.wrap(new byte[1 << 20])));

    for (int round = 0; round < 2; round++) {
      CompletableFuture<Void> sync = new CompletableFuture<>();
      List<CompletableFuture<Reply>> replies =
          Stream.generate(() -> waiting.until(sync, mebibyte)).limit(100).toList();

      assertThat(replies.subList(0, 32)).noneMatch(CompletableFuture::isDone);
      assertThat(replies.subList(32, 100)).allMatch(CompletableFuture::isCompletedExceptionally);
      assertThat(waiting.until(sync, new Reply.Done())).isNotDone();
      sync.complete(null);
      assertThat(replies.get(31)).isCompletedWithValue(mebibyte);
    }
  }
}
