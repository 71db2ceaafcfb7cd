package org.coaresfs.fragmentation.content.commit;

import java.io.IOException;
import org.coaresfs.fragmentation.blocks.Uploads;
import org.coaresfs.fragmentation.content.ContentException;
import org.coaresfs.fragmentation.content.FileContent;
import org.coaresfs.fragmentation.content.resources.SharedResources;
import org.coaresfs.fragmentation.content.workingcopy.Change;
import org.coaresfs.fragmentation.content.workingcopy.Reliance;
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
    Reliance reliance = copy.relianceNow();
    register.load();
    committer.earlier().saveBegins();
    // Such a client would write over the old bytes, and nobody could tell its own from those.
    boolean bare = resources.firstRelease().hasClient();
    try {
      register
          .turn()
          .run(
              () -> {
                register.resolve();
                committer.earlier().refreshIfWanted();
                CommitRetries.run(
                    resources, register, (base, blocks) -> announce(base, bare, reliance, blocks));
              });
    } catch (IOException e) {
      timer.settleLater();
      throw e;
    }
    timer.changed(true);
  }

  private boolean announce(FileRegister.Base base, boolean bare, Reliance reliance, Uploads blocks)
      throws IOException {
    committer.earlier().keep(base.genesis(), true);
    if (bare) {
      committer.earlier().awaitKept();
    }
    // The next writer would carry it out, whatever becomes of this client's commit.
    checkLocks(reliance, base);
    GenesisBlock announcement =
        new ContentIds(committer.inode())
            .announcement(
                base.genesis(), bare, resources.now(), resources.scheduler().randomLong());
    boolean made =
        committer.register().propose(base, announcement, FileRegister.Purpose.OTHER, blocks);
    if (made) {
      committer.earlier().announced(announcement.contentId());
      checkLocks(reliance, base);
      copy.empty(announcement.contentId());
    }
    return made;
  }

  private void checkLocks(Reliance reliance, FileRegister.Base base) throws IOException {
    if (!reliance.holdsAt(base.genesis().fence())) {
      throw new ContentException(
          ContentException.Reason.LOCK_LOST,
          "inode " + committer.inode() + " was not emptied: its writer lost a lock");
    }
  }
}
