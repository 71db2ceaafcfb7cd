package org.coaresfs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.coaresfs.cli.harness.Installation;
import org.coaresfs.cli.harness.Result;
import org.coaresfs.cli.harness.Sandbox;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The volumes that each release wrote with {@code scripts/keep-volumes}. */
class OldVolumesIT {
  static List<Path> archives() throws IOException {
    try (Stream<Path> files = Files.walk(Path.of("src/test/volumes"))) {
      return files.filter(file -> file.toString().endsWith(".tar.xz")).sorted().toList();
    }
  }

  @ParameterizedTest
  @MethodSource("archives")
  void opensWholeAndTakesWrites(Path archive) throws IOException {
    try (Sandbox sandbox = new Sandbox()) {
      Result read =
          sandbox.run(
              "unshare",
              "--net",
              "--pid",
              "--kill-child",
              "--mount-proc",
              "/usr/bin/python3",
              "src/test/python/old_volumes",
              "read",
              Installation.launcher(),
              sandbox.directory("scratch").toString(),
              archive.toString());

      assertThat(read.succeeded().lines())
          .containsExactlyElementsOf(Files.readAllLines(archive.resolveSibling("listing.txt")));
    }
  }
}
