package org.coaresfs.chunker.merge;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.Charset;
import java.util.List;
import java.util.stream.IntStream;
import org.coaresfs.chunker.merge.Merge.Change;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LineMergeTest {
  private static final Division DIVISION = new Division(128 << 10, 256 << 10, 1 << 20);

  private record Outcome(String text, Merge merge) {}

  /** A slash stands for a line end. */
  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "different lines,            a/b/c/,   a/b/C/,     A/b/c/,     A/b/C/,     false",
    "adjacent lines,             a/b/c/,   a/B/c/,     A/b/c/,     A/B/c/,     false",
    "insertion before a change,  a/b/,     a/x/b/,     a/B/,       a/x/B/,     false",
    "insertion after a change,   a/b/,     a/x/b/,     A/b/,       A/x/b/,     false",
    "adjacent deletions,         a/b/c/,   a/c/,       b/c/,       c/,         false",
    "the same change,            a/b/c/,   A/b/C/,     A/b/c/,     A/b/C/,     false",
    "no final line end,          a/b/c,    a/b/C,      A/b/c,      A/b/C,      false",
    "repeated lines,             x/x/x/x/, y/x/x/y/,   x/z/x/x/,   y/z/x/y/,   false",
    "one line,                   a/b/c/,   a/mine/C/,  a/B/c/,     a/B/c/,     true",
    "the rest lands,             a/b/c/,   mine/b/C/,  A/b/c/,     A/b/C/,     true",
    "change against deletion,    a/b/c/,   a/B/c/,     a/c/,       a/c/,       true",
    "two appends,                a/,       a/x/,       a/y/,       a/y/,       true",
    "two first versions,         '',       x/,         y/,         y/,         true",
    "lines would run together,   a/b/,     a/b/c/,     a/B,        a/B,        true",
    "an insertion would double,  a/b/,     a/x/B/,     a/x/b/,     a/x/b/,     true",
  })
  void merges(
      String name, String base, String mine, String theirs, String expected, boolean conflict) {
    Outcome outcome =
        merge(base.replace('/', '\n'), mine.replace('/', '\n'), theirs.replace('/', '\n'));

    assertThat(outcome.text.replace('\n', '/')).isEqualTo(expected);
    assertThat(outcome.merge.hasConflicts()).isEqualTo(conflict);
  }

  @Test
  void reportsEachRegionInBaseAndInMine() {
    Outcome outcome = merge("a\nb\nc\n", "mine\nb\nCC\n", "A\nb\nc\n");

    assertThat(outcome.merge.changes())
        .containsExactly(
            new Change(new Range(0, 2), new Range(0, 5), false),
            new Change(new Range(4, 6), new Range(7, 10), true));
  }

  @Test
  void keepsLineEndsAndBytesOfAnyEncoding() {
    String base = "\357\273\277caf\351\r\nb\n\377\r\nd\r\n";

    Outcome outcome = merge(base, base.replace("b\n", "\344\n"), base.replace("d\r", "\203\\\r"));

    assertThat(outcome.text).isEqualTo("\357\273\277caf\351\r\n\344\n\377\r\n\203\\\r\n");
  }

  @Test
  void neverMergesUtf16ByLines() {
    for (Charset charset : List.of(UTF_16LE, UTF_16BE)) {
      for (String mark : List.of("", "\ufeff")) {
        String base = new String((mark + "a\nb\nc\n").getBytes(charset), ISO_8859_1);
        assertTreatedAsBinary(base);
      }
    }
  }

  @Test
  void neverMergesArchivesPdfOrEndlessLinesByLines() {
    assertTreatedAsBinary("PK\3\4\na\nb\nc\n");
    assertTreatedAsBinary("%PDF-1.4\na\nb\nc\n");
    assertTreatedAsBinary("a\n" + "x".repeat(70_000) + "\nc\n");
  }

  @Test
  void mergesIntoAFileWhereEveryOtherLineChanged() {
    Outcome outcome = merge(numbers(0, -1), numbers(0, 70_001), numbers(2, -1));

    assertThat(outcome.merge.hasConflicts()).isFalse();
    assertThat(outcome.text.equals(numbers(2, 70_001))).isTrue();
  }

  @Test
  void mergesMegabytesOfIdenticalLines() {
    String half = "the same line\n".repeat(300_000);

    Outcome outcome = merge(half + half, "mine\n" + half + half, half + "theirs\n" + half);

    assertThat(outcome.merge.hasConflicts()).isFalse();
    assertThat(outcome.text.equals("mine\n" + half + "theirs\n" + half)).isTrue();
  }

  private static String numbers(int markEvery, int markedLine) {
    return IntStream.range(0, 100_000)
        .mapToObj(
            i -> i + (i == markedLine || (markEvery > 0 && i % markEvery == 0) ? "!\n" : "\n"))
        .collect(joining());
  }

  private static void assertTreatedAsBinary(String base) {
    Outcome outcome = merge(base, base.replace('a', 'A'), base.replace('c', 'C'));

    assertThat(outcome.merge.hasConflicts()).isTrue();
    assertThat(outcome.text).isEqualTo(base.replace('c', 'C'));
  }

  private static Outcome merge(String base, String mine, String theirs) {
    Merge merge = new ThreeWayMerge(version(base), version(mine), DIVISION).into(version(theirs));
    return new Outcome(
        new String(version(theirs).patched(merge, version(mine)), ISO_8859_1), merge);
  }

  private static Version version(String text) {
    return Version.divided(text.getBytes(ISO_8859_1), DIVISION);
  }
}
