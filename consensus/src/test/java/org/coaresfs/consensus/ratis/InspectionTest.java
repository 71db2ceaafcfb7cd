package org.coaresfs.consensus.ratis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.coaresfs.namespace.testing.Calls.FILE;
import static org.coaresfs.namespace.testing.Calls.at;

import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.UUID;
import java.util.stream.Stream;
import org.coaresfs.consensus.disk.DamageException;
import org.coaresfs.consensus.disk.Inspection;
import org.coaresfs.consensus.disk.Loss;
import org.coaresfs.consensus.disk.VoterFiles;
import org.coaresfs.consensus.disk.Witness;
import org.coaresfs.namespace.names.Namespace;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Every harm to every file of a voter, on copies of what a real one left when it crashed. */
class InspectionTest {
  @TempDir static Path root;
  private static Path crashed;
  private static String self;
  private static Inspection.Outcome unharmed;
  private static String vote;

  @BeforeAll
  static void crashAVoter() throws IOException {
    try (TestGroup group = new TestGroup(root.resolve("group"))) {
      Namespace names = group.found(0).namespace();
      for (int life = 0; life < 3; life++) {
        for (int i = 0; i < 40; i++) {
          names.create(at(life + "-" + UUID.randomUUID()), FILE, true).join();
        }
        if (life < 2) {
          group.stop(0);
          group.start(0);
        }
      }
      group.crash(0);
      crashed = group.directory(0);
      self = group.member(0).id().toString();
    }
    Path copy = copy();
    unharmed = inspect(copy, false);
    vote = voteIn(copy);
  }

  static Stream<Arguments> harms() throws IOException {
    try (Stream<Path> all = Files.walk(crashed)) {
      List<Arguments> harms = new ArrayList<>();
      for (Path file : all.skip(1).sorted().toList()) {
        for (Harm harm : Harm.values()) {
          if (harm == Harm.DELETE || (Files.isRegularFile(file) && Files.size(file) > 0)) {
            harms.add(Arguments.of(harm, crashed.relativize(file)));
          }
        }
      }
      return harms.stream();
    }
  }

  @ParameterizedTest
  @MethodSource("harms")
  void aVoterKeepsItsVoteAndEitherHasEveryEntryOrKnowsThatItHasNot(Harm harm, Path file)
      throws IOException {
    Path copy = copy();
    harm.apply(copy.resolve(file));

    for (int start = 0; start < 2; start++) {
      Inspection.Outcome found = inspect(copy, false);

      assertThat(voteIn(copy)).isEqualTo(vote);
      if (found.loss().isEmpty()) {
        assertThat(found.last()).isEqualTo(unharmed.last());
      } else if (found.loss().get().extent() == Loss.Extent.KNOWN) {
        assertThat(found.loss().get().seen()).isEqualTo(unharmed.last());
      }
    }
  }

  @ParameterizedTest
  @MethodSource("harms")
  void theOnlyVoterHasEveryEntryOrRefusesAndRemovesNothing(Harm harm, Path file)
      throws IOException {
    Path copy = copy();
    harm.apply(copy.resolve(file));
    List<Path> before = listing(copy);

    try {
      assertThat(inspect(copy, true).last()).isEqualTo(unharmed.last());
    } catch (DamageException refusal) {
      assertThat(refusal).hasMessageContaining("only voter");
      assertThat(listing(copy)).containsAll(before);
    }
  }

  @Test
  void unharmedFilesShowNoLoss() {
    assertThat(unharmed.loss()).isEmpty();
    assertThat(unharmed.last().index()).isGreaterThan(120);
    assertThat(vote).isEqualTo("3 " + self);
  }

  @Test
  void noFilesAreALossAndNotANewBeginning() throws IOException {
    Inspection.Outcome found =
        Inspection.of(
            files(root.resolve("gone")),
            new Inspection.Background(self, true, Witness.NONE, false, true));

    assertThat(found.loss()).map(Loss::extent).contains(Loss.Extent.UNKNOWN);
    assertThat(found.promises().term()).isEmpty();
  }

  @Test
  void aSnapshotWithoutDigestsIsTakenOnlyIfRocksDbFindsItWhole() throws IOException {
    for (String emptied : List.of("nothing", "CURRENT", "MANIFEST", ".sst")) {
      Path copy = copy();
      for (Path file : listing(copy)) {
        String name = file.getFileName().toString();
        if (name.equals("DIGESTS") || name.startsWith("log_0-")) {
          Files.delete(file);
        } else if (name.contains(emptied)) {
          Files.write(file, new byte[0]);
        }
      }

      assertThat(inspect(copy, false).loss().isEmpty())
          .as(emptied)
          .isEqualTo(emptied.equals("nothing"));
    }
  }

  private static Inspection.Outcome inspect(Path directory, boolean alone) throws IOException {
    Inspection.Outcome found =
        Inspection.of(
            files(directory), new Inspection.Background(self, true, Witness.NONE, alone, false));
    found.promises().restore();
    return found;
  }

  private static VoterFiles files(Path directory) {
    return new VoterFiles(directory, new UUID(0, 7));
  }

  private static String voteIn(Path directory) throws IOException {
    Properties meta = new Properties();
    Path file = directory.resolve("log/" + new UUID(0, 7) + "/current/raft-meta");
    meta.load(new StringReader(Files.readString(file)));
    return meta.getProperty("term") + " " + meta.getProperty("votedFor");
  }

  private static Path copy() throws IOException {
    Path copy = Files.createTempDirectory(root, "copy");
    TestGroup.copy(crashed, copy);
    return copy;
  }

  private static List<Path> listing(Path directory) throws IOException {
    try (Stream<Path> all = Files.walk(directory)) {
      return all.toList();
    }
  }
}
