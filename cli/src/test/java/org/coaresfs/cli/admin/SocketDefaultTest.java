package org.coaresfs.cli.admin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SocketDefaultTest {
  @TempDir Path directory;

  @Test
  void thePackagedNodeIsMeantUnlessAnotherIsNamed() {
    assertThat(AdminCommand.locate(null, directory)).isEqualTo(directory.resolve("admin.sock"));
    Path named = directory.resolve("other.sock");
    assertThat(AdminCommand.locate(named, directory)).isEqualTo(named);
  }

  @Test
  void aHostWithoutOneIsToldToNameANode() {
    assertThatThrownBy(() -> AdminCommand.locate(null, directory.resolve("absent")))
        .hasMessageContainingAll("no node is named", "--socket DATA/admin.sock");
  }
}
