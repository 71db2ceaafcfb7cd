package org.coaresfs.fragmentation.content.commit;

import java.io.IOException;
import org.coaresfs.fragmentation.blocks.Uploads;
import org.coaresfs.fragmentation.content.FileContent;
import org.coaresfs.fragmentation.content.resources.SharedResources;
import org.coaresfs.fragmentation.content.workingcopy.Change;
import org.coaresfs.fragmentation.content.workingcopy.WorkingCopy;
import org.coaresfs.fragmentation.index.ContentIds;
import org.coaresfs.fragmentation.index.GenesisBlock;

/** One {@link FileContent#resize}. It leaves nothing that a replay could apply to younger bytes. */
public record Resizing(
    SharedResources resources, WorkingCopy copy, Committer committer, CommitTimer timer) {
  public void to(long size) throws IOException {
    if (size == 0) {
      empty();
      return;
    }
    committer.register().refresh();
    boolean cuts = size < copy.size();
    copy.change(cuts ? new Change.Truncate(size) : new Change.Extend(size), null);
    timer.changed(false);
    if (cuts) {
      try {
        committer.commitUnattended();
      } catch (IOException e) {
        copy.markFailed();
        throw e;
      }
    }
  }

  private void empty() throws IOException {
    FileRegister register = committer.register();
    register.load();
    try {
      register
          .turn()
          .run(
              () -> {
                register.resolve();
                CommitRetries.run(resources, register, this::announce);
              });
    } catch (IOException e) {
      timer.settleLater();
      throw e;
    }
    timer.changed(true);
  }

  private boolean announce(FileRegister.Base base, Uploads blocks) throws IOException {
    GenesisBlock announcement =
        ContentIds.announcement(
            base.genesis(), resources.now(), resources.scheduler().randomLong());
    boolean made =
        committer.register().propose(base, announcement, FileRegister.Purpose.OTHER, blocks);
    if (made) {
      copy.empty(announcement.contentId());
    }
    return made;
  }
}
