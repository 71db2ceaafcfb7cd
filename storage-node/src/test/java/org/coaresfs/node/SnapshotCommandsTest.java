package org.coaresfs.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.coaresfs.node.admin.AdminException;
import org.coaresfs.node.admin.AdminRequest;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One volume of three replicas. */
class SnapshotCommandsTest {
  @TempDir static Path root;
  private static TestCluster cluster;

  @BeforeAll
  static void start() throws IOException {
    cluster = new TestCluster(root).init("replica:3", 0, 1, 2);
  }

  @AfterAll
  static void stop() {
    cluster.close();
  }

  @Test
  void aSnapshotIsTakenListedAndDeletedThroughAnyNode() throws IOException {
    try (TestFiles files = cluster.files(0)) {
      files.write("first", 2);
      assertThat(cluster.admin(0, new AdminRequest.CreateSnapshot("früh %s")))
          .startsWith("Took snapshot früh %s of 1 file,");
      files.write("second", 1);
    }
    cluster.admin(1, new AdminRequest.CreateSnapshot("late"));
    cluster.admin(1, new AdminRequest.Gc());

    assertThat(cluster.admin(2, new AdminRequest.ListSnapshots(false)))
        .matches("NAME +TIME +FILES +BY\nfrüh %s +\\S+Z +1 +command\nlate +\\S+Z +2 +command");
    assertRefused(new AdminRequest.CreateSnapshot("late"), "exists; choose another name");

    cluster.admin(2, new AdminRequest.DeleteSnapshot("früh %s"));
    assertThat(cluster.admin(0, new AdminRequest.ListSnapshots(true)))
        .startsWith("{\"snapshots\":[{\"name\":\"late\",\"time\":\"20")
        .contains("\"scheduled\":false,\"files\":2,\"writtenBytes\":");
    cluster.admin(0, new AdminRequest.DeleteSnapshot("late"));
    assertRefused(new AdminRequest.DeleteSnapshot("late"), "no snapshot named late; ");
    assertThat(cluster.admin(0, new AdminRequest.ListSnapshots(true)))
        .isEqualTo("{\"snapshots\":[]}");
  }

  @Test
  void aBadNameChangesNothing() {
    long revision = cluster.status(0).revision();
    for (String name : List.of("", ".", "..", "a/b", "a\nb", "a\0", "\"", "é".repeat(51))) {
      assertRefused(new AdminRequest.CreateSnapshot(name), "no name for a snapshot; give");
    }
    assertThat(cluster.status(0).revision()).isEqualTo(revision);
  }

  private static void assertRefused(AdminRequest request, String words) {
    assertThatThrownBy(() -> cluster.admin(0, request))
        .isInstanceOf(AdminException.class)
        .hasMessageContaining(words);
  }
}
