package org.coaresfs.cli.undo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.fuse.posix.CallException;
import org.coaresfs.fuse.posix.Directory;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.node.admin.AdminListener;
import org.coaresfs.node.admin.AdminReply;
import org.coaresfs.protocol.codec.Bytes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Copies on the local disk, where a copy can be stopped at a chosen entry. */
class StagingTest {
  @TempDir Path root;

  private final CompletableFuture<Void> signal = new CompletableFuture<>();

  private void copyTree(long stopAt) throws IOException {
    Files.createDirectories(root.resolve("past/sub"));
    for (int i = 0; i < 5; i++) {
      Files.writeString(root.resolve("past/sub/" + i), "file " + i);
    }
    AdminListener stopper =
        new AdminListener() {
          @Override
          public void progress(AdminReply.Progress progress) {
            assertThat(progress.total()).isEqualTo(7);
            if (progress.done() == stopAt) {
              signal.complete(null);
            }
          }

          @Override
          public void notice(String text) {}
        };
    Pace pace = new Pace(stopper, signal);
    Trail top = new Trail(null, Bytes.utf8("new"));
    try (Directory base = Directory.at(Bytes.utf8(root.toString()))) {
      pace.expect(base, Bytes.utf8("past"));
      Copier copier = new Copier(base, new Outcome(), pace);
      Staging.publish(base, top, false, () -> copier.copy(base, Bytes.utf8("past"), base, top));
    }
  }

  @Test
  void aFinishedTreeGetsItsName() throws IOException {
    copyTree(-1);
    assertThat(root.toFile().list()).containsExactlyInAnyOrder("past", "new");
    assertThat(root.resolve("new/sub/4")).hasContent("file 4");
  }

  @Test
  void anInterruptedOneLeavesNothing() {
    assertThatThrownBy(() -> copyTree(5)).isInstanceOf(InterruptedIOException.class);
    assertThat(root.toFile().list()).containsExactly("past");
  }

  @Test
  void whatTookTheNameMeanwhileStays() throws IOException {
    Files.createDirectory(root.resolve("new"));
    assertThatThrownBy(() -> copyTree(-1))
        .isInstanceOfSatisfying(CallException.class, e -> assertThat(e.is(Errno.EEXIST)).isTrue());
    assertThat(root.toFile().list()).containsExactlyInAnyOrder("past", "new");
    assertThat(root.resolve("new")).isEmptyDirectory();
  }
}
