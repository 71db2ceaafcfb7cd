package org.coaresfs.fuse;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ReadsTest {
  private static final int WRITER = 1;
  private static final int READER = 2;
  private static final int PAGE = 4096;
  private static final Span WRITE = new Span(100, 200);

  private final Reads reads = new Reads();

  @Test
  void aWritersOwnReadsAndReadsOfOtherBytesCostNoPages() {
    read(0, 300, WRITER);
    read(0, 100, READER);
    read(200, 300, READER);
    assertThat(reads.overtakenPartOf(WRITE, WRITER, PAGE)).isEmpty();
  }

  @Test
  void aWritersOwnReadCountsBeforeTheLastPage() {
    read(0, 4 * PAGE, WRITER);

    assertThat(reads.overtakenPartOf(new Span(100, 3 * PAGE), WRITER, PAGE))
        .hasValue(new Span(100, 2 * PAGE));
  }

  @Test
  void anotherThreadsReadCountsAgainstTheNextWriteOnly() {
    read(150, 300, READER);
    assertThat(reads.overtakenPartOf(WRITE, WRITER, PAGE)).hasValue(new Span(150, 200));
    assertThat(reads.overtakenPartOf(WRITE, WRITER, PAGE)).isEmpty();
  }

  @Test
  void threadsThatTheKernelDoesNotNameAreDifferentOnes() {
    read(0, 300, 0);
    assertThat(reads.overtakenPartOf(WRITE, 0, PAGE)).hasValue(WRITE);
  }

  @Test
  void noReadIsForgottenAmongMany() {
    for (int place = 0; place < 20; place++) {
      for (int i = 0; i < 20; i++) {
        read(i == place ? 0 : 1000 * (i + 1), 1000 * (i + 1) + 1, i == place ? READER : WRITER);
      }
      assertThat(reads.overtakenPartOf(WRITE, WRITER, PAGE)).hasValue(WRITE);
    }
  }

  private void read(long start, long end, int thread) {
    reads.end(reads.begin(new Span(start, end), thread));
  }
}
