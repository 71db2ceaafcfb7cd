package org.coaresfs.client;

import java.io.IOException;
import java.util.Optional;
import org.coaresfs.chunker.merge.Merge;
import org.coaresfs.filesystem.Caller;
import org.coaresfs.filesystem.FileHandle;
import org.coaresfs.filesystem.OpenMode;
import org.coaresfs.filesystem.Stat;
import org.coaresfs.filesystem.update.ConflictCopy;
import org.coaresfs.filesystem.update.DisplacedCopy;
import org.coaresfs.filesystem.update.Name;
import org.coaresfs.filesystem.update.Updater;
import org.coaresfs.fragmentation.content.CommitCheck;
import org.coaresfs.fragmentation.content.Draft;
import org.coaresfs.fragmentation.content.FileContent;
import org.coaresfs.fragmentation.content.FileVersion;
import org.coaresfs.fragmentation.merge.BaseBytes;
import org.coaresfs.fragmentation.merge.Edition;
import org.coaresfs.fragmentation.merge.Rebase;
import org.coaresfs.fragmentation.merge.Rebase.Committed;
import org.coaresfs.fragmentation.merge.Rebase.Rule;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;

/**
 * Whole-file writes. The content is stored before the file is created or changed, so a source that
 * fails leaves nothing behind. Thread-safe.
 */
record FileWrites(Updater updater, Caller caller) {
  private static final int NEW_FILE_MODE = Stat.REGULAR | 0644;

  private record Target(FileHandle file, boolean isNew) implements AutoCloseable {
    @Override
    public void close() throws IOException {
      file.close();
    }
  }

  Update update(VolumePath path, Version base, Staging content) throws IOException {
    return update(path, base, content, Rule.REGIONS, Optional.empty());
  }

  Update update(
      VolumePath path, Version base, Staging content, Rule rule, Optional<BaseBytes> baseBytes)
      throws IOException {
    Name name = writableName(path);
    try (Draft draft = updater.contents().draft()) {
      Edition mine = content.into(draft);
      try (Target target = openOrCreate(name)) {
        Rebase rebase =
            updater.rebase(target.isNew ? Edition.EMPTY : base.edition(), mine).by(rule);
        rebase = baseBytes.map(rebase::reading).orElse(rebase);
        Merge alone = rebase.alone();
        Committed committed = updater.commit(caller, name, target.file, rebase);
        Optional<Merge> merge = committed.merged().merge();
        return new Update(
            merge.orElse(alone).changes().stream().map(FileWrites::region).toList(),
            merge.isPresent(),
            merge.isPresent() ? new Version(mine) : committed(committed.version(), mine));
      }
    }
  }

  Version write(VolumePath path, Staging content) throws IOException {
    Name name = writableName(path);
    try (Draft draft = updater.contents().draft()) {
      Edition mine = content.into(draft);
      try (Target target = openOrCreate(name)) {
        FileContent file = target.file.content();
        for (int replaced = 0; ; replaced++) {
          Updater.checkReplacements(replaced, name);
          Optional<FileVersion> written =
              file.replace(file.committed().contentId(), mine.extents(), Optional.empty());
          if (written.isPresent()) {
            return committed(written.get(), mine);
          }
        }
      }
    }
  }

  Replaced replace(VolumePath path, Staging content) throws IOException {
    Name name = writableName(path);
    try (Draft draft = updater.contents().draft()) {
      Edition mine = content.into(draft);
      try (Target target = openOrCreate(name);
          var copy = new DisplacedCopy(updater, caller)) {
        Rebase.Precaution keepDisplaced =
            theirs -> {
              if (theirs.size() > 0 && !updater.comparison().same(Edition.of(theirs), mine)) {
                copy.keep(name, target.file.knownStat(), theirs);
              }
            };
        Committed committed =
            updater
                .rebase(Edition.EMPTY, mine)
                .by(Rule.REPLACE)
                .commit(target.file.content(), Optional.empty(), keepDisplaced, CommitCheck.NONE);
        return new Replaced(
            committed(committed.version(), mine),
            copy.name().map(kept -> path.sibling(kept.bytes().toUtf8())));
      }
    }
  }

  String keepCopy(VolumePath path, Version content) throws IOException {
    Name name = path.name(updater.files());
    Stat original = updater.files().lookup(name.parent(), name.bytes());
    try (ConflictCopy copy = ConflictCopy.create(updater, caller, name, original)) {
      copy.keep(content.edition());
      return path.sibling(copy.name().bytes().toUtf8());
    }
  }

  private Name writableName(VolumePath path) throws IOException {
    Name name = path.name(updater.files());
    Optional<Stat> existing = updater.find(name);
    if (existing.isPresent()) {
      VolumePath.checkRegular(existing.get());
    }
    return name;
  }

  private Target openOrCreate(Name name) throws IOException {
    for (int replaced = 0; ; replaced++) {
      Updater.checkReplacements(replaced, name);
      Optional<FileHandle> existing = updater.open(caller, name);
      if (existing.isPresent()) {
        return new Target(existing.get(), false);
      }
      try {
        return new Target(
            updater
                .files()
                .create(caller, name.parent(), name.bytes(), NEW_FILE_MODE, OpenMode.READ_WRITE),
            true);
      } catch (ErrnoException e) {
        if (e.errno() != Errno.EEXIST) {
          throw e;
        }
      }
    }
  }

  private static Version committed(FileVersion version, Edition mine) {
    return new Version(new Edition(version.contentId(), mine.extents()));
  }

  private static Update.Region region(Merge.Change change) {
    return new Update.Region(
        change.base().start(),
        change.base().length(),
        change.mine().start(),
        change.mine().length(),
        change.prevailed());
  }
}
