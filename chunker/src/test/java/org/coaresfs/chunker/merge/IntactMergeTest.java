package org.coaresfs.chunker.merge;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Random;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class IntactMergeTest {
  private static final Division DIVISION = new Division(1024, 2048, 8192);
  private static final Splice EARLY = new Splice(20_000, 3, ascii("one"));
  private static final Splice LATE = new Splice(80_000, 3, ascii("two"));

  private final byte[] noise = new byte[100_000];

  IntactMergeTest() {
    new Random(1).nextBytes(noise);
  }

  @Test
  void recordsOfAnUnknownFormatStillMerge() {
    assertThat(result(noise, EARLY, LATE)).isEqualTo(Splice.apply(noise, EARLY, LATE));
  }

  @Test
  void oneConflictInABinaryFileKeepsAllMyChangesOut() {
    var rival = new Splice(20_000, 3, ascii("own"));

    assertRefused(noise, rival, LATE);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"SQLite format 3\0", "%PDF-1.7\n", "\211PNG\r\n", "\377\330\377", "\177ELF"})
  void aFormatWithOffsetsOrChecksumsConflictsAsAWhole(String mark) {
    assertRefused(Splice.apply(noise, new Splice(0, 0, ascii(mark))), LATE);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "#!/bin/sh\nexec java -jar $0\n"})
  void soDoesAZipWhateverItBeginsWith(String prefix) throws IOException {
    var bytes = new ByteArrayOutputStream();
    bytes.writeBytes(ascii(prefix));
    try (var zip = new ZipOutputStream(bytes)) {
      zip.setComment("a comment");
      zip.putNextEntry(new ZipEntry("noise"));
      zip.write(noise);
    }

    assertRefused(bytes.toByteArray(), LATE);
  }

  @Test
  void anArchiveThatWasOnlyWrittenAgainTakesMyVersion() throws IOException {
    var bytes = new ByteArrayOutputStream();
    try (var gzip = new GZIPOutputStream(bytes)) {
      gzip.write(noise);
    }
    byte[] base = bytes.toByteArray();
    Version mine = version(Splice.apply(base, LATE));
    Version theirs = Version.fragmented(base, DIVISION, new Random(2));

    Merge merge = new ThreeWayMerge(version(base), mine, DIVISION).intoIntact(theirs);

    assertThat(theirs.patched(merge, mine)).isEqualTo(Splice.apply(base, LATE));
    assertRefused(base, LATE);
  }

  @Test
  void aTextThatBeginsLikeAMarkMergesAroundItsConflict() {
    Version mine = lines("BMW mine c D");
    Version theirs = lines("BMW theirs c d");

    Merge merge = new ThreeWayMerge(lines("BMW b c d"), mine, DIVISION).intoIntact(theirs);

    assertThat(theirs.patched(merge, mine)).isEqualTo(ascii("BMW\ntheirs\nc\nD\n"));
    assertThat(merge.hasConflicts()).isTrue();
  }

  @Test
  void aLaterVersionShowsWhetherItKnewOfAChange() {
    var change = new ThreeWayMerge(lines("a b c d"), lines("a B c d"), DIVISION);
    var addition = new ThreeWayMerge(lines("a"), lines("a b"), DIVISION);

    assertThat(change.survivalIn(lines("a B c D"))).isEqualTo(Survival.KEPT);
    assertThat(change.survivalIn(lines("a B C d"))).isEqualTo(Survival.KEPT);
    assertThat(change.survivalIn(lines("a BB c d"))).isEqualTo(Survival.REWRITTEN);
    assertThat(change.survivalIn(lines("a b c D"))).isEqualTo(Survival.UNDONE);
    assertThat(change.survivalIn(lines("a b C d"))).isEqualTo(Survival.UNDONE);
    assertThat(addition.survivalIn(lines("a b c"))).isEqualTo(Survival.KEPT);
    assertThat(addition.survivalIn(lines("a c"))).isEqualTo(Survival.REWRITTEN);
  }

  private static void assertRefused(byte[] base, Splice... mine) {
    Merge merge =
        new ThreeWayMerge(version(base), version(Splice.apply(base, mine)), DIVISION)
            .intoIntact(version(Splice.apply(base, EARLY)));

    assertThat(merge.patch()).isEmpty();
    assertThat(merge.changes()).hasSize(mine.length).noneMatch(Merge.Change::prevailed);
  }

  private static byte[] result(byte[] base, Splice first, Splice second) {
    Version mine = version(Splice.apply(base, second));
    Version theirs = version(Splice.apply(base, first));
    return theirs.patched(
        new ThreeWayMerge(version(base), mine, DIVISION).intoIntact(theirs), mine);
  }

  private static Version lines(String words) {
    return version(ascii(words.replace(' ', '\n') + "\n"));
  }

  private static Version version(byte[] bytes) {
    return Version.divided(bytes, DIVISION);
  }

  private static byte[] ascii(String text) {
    return text.getBytes(ISO_8859_1);
  }
}
