package org.coaresfs.filesystem.saves;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import org.coaresfs.filesystem.Caller;
import org.coaresfs.filesystem.saves.Basis.Source;
import org.coaresfs.filesystem.update.Name;
import org.coaresfs.protocol.codec.Bytes;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Whose base is whose, over a directory that is laid out like /proc. */
class BasesTest {
  private static final Name FILE = new Name(1, Bytes.utf8("f"));
  private static final int MOUNT_ID = 2;
  private static final int SESSION = 10;

  @TempDir Path proc;

  private Instant now = Instant.EPOCH;
  private long ticks;
  private ProcessTable table;
  private Bases bases;

  @BeforeEach
  void boot() throws IOException {
    Files.createSymbolicLink(proc.resolve("self"), Path.of("" + MOUNT_ID));
    table = new ProcessTable(proc, MOUNT_ID);
    InstantSource time = () -> now;
    bases = new Bases(table, time.withZone(ZoneOffset.UTC));
    start(SESSION, SESSION);
  }

  @Test
  void aSearchThroughAVastTreeLeavesAnEditorItsBase() throws IOException {
    Program editor = start(11, SESSION);
    Program grep = start(12, SESSION);
    bases.read(editor, FILE, 1, false);

    bases.read(grep, FILE, 2, false);
    for (int i = 0; i <= Bases.MAX_ENTRIES; i++) {
      bases.read(grep, new Name(2 + i, FILE.bytes()), 3, false);
    }

    assertThat(bases.of(editor, FILE)).contains(new Basis(Source.OWN_READ, Trail.ofRead(1)));
    assertThat(bases.of(grep, new Name(2, FILE.bytes()))).isEmpty();
    assertThat(bases.sweep()).containsExactly(1L);
  }

  @Test
  void threadsShareABaseButAReusedIdDoesNot() throws IOException {
    Program editor = start(11, SESSION);
    describe(12, 11, SESSION);
    bases.read(table.of(new Caller(0, 0, 12)), FILE, 1, false);

    assertThat(source(editor)).contains(Source.OWN_READ);
    assertThat(source(start(11, 11))).contains(Source.UNRELATED);
  }

  @Test
  void aReadServesItsSessionWhileItIsRecent() throws IOException {
    Program cat = start(11, SESSION);
    bases.read(cat, FILE, 1, false);
    end(cat);

    assertThat(source(start(12, SESSION))).contains(Source.INFERRED);
    assertThat(bases.sweep()).containsExactly(1L);
    now = now.plus(Bases.RECENT);
    assertThat(source(start(13, SESSION))).contains(Source.UNRELATED);
    assertThat(bases.sweep()).isEmpty();
  }

  @Test
  void aNewSessionWithAnOldIdInheritsNothing() throws IOException {
    bases.read(start(11, SESSION), FILE, 1, false);

    assertThat(source(start(SESSION, SESSION))).contains(Source.UNRELATED);
  }

  @Test
  void aSaveEndsWithItsProcessAlsoIfThatReadFirst() throws IOException {
    Program sed = start(11, SESSION);
    bases.read(sed, FILE, 1, false);
    bases.saved(sed, FILE, 2, bases.of(sed, FILE));
    end(sed);
    Program cp = start(12, SESSION);
    assertThat(source(cp)).isEmpty();

    bases.saved(cp, FILE, 3, Optional.empty());
    assertThat(bases.of(cp, FILE).map(Basis::base)).contains(3L);
    assertThat(source(start(13, SESSION))).isEmpty();
  }

  @Test
  void anotherLocalChangeLeavesTheReadOfARunningEditorForASaveThroughSudo() throws IOException {
    Program editor = start(11, SESSION);
    Program shell = start(12, SESSION);
    List<Runnable> changes =
        List.of(
            () -> bases.changed(shell, FILE, 1, 2),
            () -> bases.saved(shell, FILE, 3, Optional.empty()),
            () -> bases.forget(shell, FILE),
            () -> bases.move(shell, new Name(1, Bytes.utf8("new")), FILE));
    bases.read(editor, FILE, 1, false);

    for (Runnable change : changes) {
      change.run();
      assertThat(bases.of(start(20, 20), FILE))
          .contains(new Basis(Source.UNRELATED, Trail.ofRead(1)));
    }
    end(editor);
    bases.changed(shell, FILE, 3, 4);
    assertThat(source(start(20, 20))).isEmpty();
  }

  @Test
  void aChangeInOneSessionLeavesARecentReadInAnother() throws IOException {
    Program cat = start(11, SESSION);
    bases.read(cat, FILE, 1, false);
    end(cat);

    bases.changed(start(20, 20), FILE, 1, 2);
    assertThat(bases.of(start(30, 30), FILE).map(Basis::base)).contains(1L);

    now = now.plus(Bases.RECENT);
    bases.changed(start(20, 20), FILE, 2, 3);
    assertThat(source(start(30, 30))).isEmpty();
  }

  @Test
  void aSecondReadLeavesTheBaseInDoubtUntilASave() throws IOException {
    Program editor = start(11, SESSION);
    for (long version = 1; version <= 3; version++) {
      bases.read(editor, FILE, version, false);
    }
    assertThat(bases.of(editor, FILE).flatMap(Basis::earlier)).contains(1L);

    bases.saved(editor, FILE, 4, bases.of(editor, FILE));

    assertThat(bases.of(editor, FILE)).contains(new Basis(Source.OWN_READ, Trail.ofSave(4)));
  }

  @Test
  void processesOutOfSightShareASessionForEachUser() {
    bases.read(table.of(new Caller(7, 0, 0)), FILE, 1, false);

    assertThat(source(table.of(new Caller(7, 0, 0)))).contains(Source.INFERRED);
    assertThat(source(table.of(new Caller(8, 0, 0)))).contains(Source.UNRELATED);
  }

  @Test
  void theProcessesOfAnotherNamespaceAreNotMistakenForCallers() {
    Caller caller = new Caller(0, 0, SESSION);

    assertThat(table.of(caller).isSeen()).isTrue();
    assertThat(new ProcessTable(proc, MOUNT_ID + 1).of(caller).isSeen()).isFalse();
  }

  private Optional<Source> source(Program saver) {
    return bases.of(saver, FILE).map(Basis::source);
  }

  private Program start(int id, int session) throws IOException {
    describe(id, id, session);
    return table.of(new Caller(0, 0, id));
  }

  private void end(Program program) throws IOException {
    Path stat = proc.resolve(program.id() + "/stat");
    Files.writeString(stat, Files.readString(stat).replace(") S ", ") Z "));
  }

  private void describe(int thread, int process, int session) throws IOException {
    Path directory = Files.createDirectories(proc.resolve("" + thread));
    Files.writeString(directory.resolve("status"), "Name:\tx\nTgid:\t" + process + "\nPid:\t1\n");
    Files.writeString(
        directory.resolve("stat"),
        "%d (a) R (b) S 1 1 %d 0 -1 0 0 0 0 0 0 0 0 0 20 0 1 0 %d 0 0\n"
            .formatted(thread, session, ++ticks));
  }
}
