package org.coaresfs.consensus.crash;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.coaresfs.consensus.crash.FileCall.Kind;
import org.coaresfs.protocol.codec.Bytes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The model of a disk must lose all that it may, and nothing else. */
class DiskTest {
  private static final int SECTOR = FileHistory.SECTOR_BYTES;

  private final Disk disk = Disk.after(List.of(FileCall.of(Kind.MKDIR, "n")));

  private void write(String path, int sector, String sectors) {
    String data =
        sectors
            .chars()
            .mapToObj(c -> Character.toString(c).repeat(SECTOR))
            .collect(Collectors.joining());
    disk.apply(new FileCall(Kind.WRITE, path, (long) sector * SECTOR, Bytes.utf8(data)));
  }

  private void save(String path, String sectors) {
    disk.apply(FileCall.of(Kind.CREATE, path));
    write(path, 0, sectors);
    disk.apply(FileCall.of(Kind.SYNC, path));
  }

  /** Each state that the crash can leave, with a letter for each sector. */
  private Set<String> outcomes(Crash crash) {
    Set<String> outcomes = new HashSet<>();
    for (long seed = 0; seed < 300; seed++) {
      StringBuilder text = new StringBuilder();
      disk.image("n", crash, seed)
          .files()
          .forEach(
              (path, file) -> {
                byte[] content = file.content();
                text.append(' ').append(path).append('=');
                for (int at = 0; at < content.length; at += SECTOR) {
                  text.append(content[at] == 0 ? '0' : (char) content[at]);
                }
              });
      outcomes.add(text.toString().strip());
    }
    return outcomes;
  }

  @ParameterizedTest
  @EnumSource
  void aSyncedFileSurvivesWithItsName(Crash crash) {
    save("n/f", "ab");

    assertThat(outcomes(crash)).containsExactly("n/f=ab");
  }

  @Test
  void unsyncedSectorsAreLostZeroedOrTorn() {
    save("n/f", "a");
    write("n/f", 1, "bc");

    assertThat(outcomes(Crash.KILL)).containsExactly("n/f=abc");
    assertThat(outcomes(Crash.BLACKOUT)).containsExactly("n/f=a");
    assertThat(outcomes(Crash.ZEROED)).containsExactly("n/f=a00");
    assertThat(outcomes(Crash.CUT_SHORT)).containsOnly("n/f=a", "n/f=ab", "n/f=abc");
    assertThat(outcomes(Crash.TORN)).containsOnly("n/f=a00", "n/f=ab0", "n/f=a0c", "n/f=abc");
  }

  @Test
  void aRenameIsAtomicAndMayBeLostUntilItsDirectoryIsSynced() {
    save("n/f", "a");
    save("n/g", "b");
    disk.apply(FileCall.of(Kind.RENAME, "n/g", "n/f"));
    save("n/h", "c");
    assertThat(outcomes(Crash.TORN)).containsOnly("n/f=a n/g=b n/h=c", "n/f=b n/h=c");

    disk.apply(FileCall.of(Kind.SYNC, "n"));
    assertThat(outcomes(Crash.BLACKOUT)).containsExactly("n/f=b n/h=c");
  }

  @Test
  void aNameMayReachTheDiskWithoutItsContent() {
    disk.apply(FileCall.of(Kind.CREATE, "n/f"));
    write("n/f", 0, "a");

    assertThat(outcomes(Crash.BLACKOUT)).containsExactly("");
    assertThat(outcomes(Crash.DATA_LOST)).containsExactly("n/f=");
  }
}
