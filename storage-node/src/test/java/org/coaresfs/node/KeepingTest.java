package org.coaresfs.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.UnaryOperator;
import org.awaitility.Awaitility;
import org.coaresfs.node.admin.AdminRequest;
import org.coaresfs.node.admin.StatusReport;
import org.coaresfs.node.peer.NodeService;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.message.Service;
import org.coaresfs.protocol.transport.NodeException;
import org.coaresfs.protocol.transport.RequestHandler;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The level, the settings, and the ends of history. */
class KeepingTest {
  private static final AdminRequest SETTINGS = new AdminRequest.Settings(false);
  private static final AdminRequest GC_KEEPING_HISTORY = new AdminRequest.Gc(Optional.of(true));

  @TempDir Path root;

  /** A node of release 0.1.0 does not know the question for its level. */
  private static UnaryOperator<RequestHandler> oldWhile(AtomicBoolean old) {
    return handler ->
        request ->
            old.get()
                    && request instanceof Request.ServiceCall call
                    && call.service() == Service.NODE
                    && NodeService.answerLevel(call.payload()).isPresent()
                ? CompletableFuture.failedFuture(
                    new NodeException(NodeException.Kind.INVALID, "unknown call"))
                : handler.handle(request);
  }

  private static AdminRequest set(String... settings) {
    return new AdminRequest.Set(List.of(settings));
  }

  private static StatusReport.Past past(TestCluster cluster) {
    return Awaitility.await()
        .until(() -> cluster.status(0).past(), Optional::isPresent)
        .orElseThrow();
  }

  @Test
  void theLevelRisesWithTheLastUpgradeAndOldNodesAreRefusedFromThenOn() throws IOException {
    AtomicBoolean secondIsOld = new AtomicBoolean(true);
    try (TestCluster cluster = new TestCluster(root)) {
      cluster.start(0);
      cluster.startUnder(1, oldWhile(secondIsOld));
      cluster.startUnder(2, oldWhile(new AtomicBoolean(true)));
      cluster.admin(0, new AdminRequest.Init(cluster.names(0, 1), "replica:2", Optional.empty()));
      assertThatThrownBy(() -> cluster.admin(0, set("history=1h")))
          .hasMessageContainingAll(cluster.address(1).toString(), "too old", "upgrade");
      assertThat(past(cluster).level()).isZero();
      assertThat(cluster.admin(0, new AdminRequest.Gc())).startsWith("Freed 0");

      secondIsOld.set(false);
      cluster.awaitStatus(0, status -> status.past().filter(past -> past.level() == 1).isPresent());
      assertThat(cluster.admin(1, SETTINGS)).isEqualTo("history=24h\nsnapshots=off");
      assertThatThrownBy(() -> cluster.admin(0, cluster.moveTo("replica:3", 0, 1, 2)))
          .hasMessageContainingAll(cluster.address(2).toString(), "too old");
      assertThat(cluster.node(2).inVolume()).isFalse();
    }
  }

  @Test
  void historyEndsByCommandByAgeAndWhenItIsTurnedOff() throws IOException {
    try (TestCluster cluster = new TestCluster(root).init("replica:1", 0);
        TestFiles files = cluster.files(0)) {
      files.write("stays", 2);
      files.write("removed", 5);
      files.remove("removed");
      assertThat(cluster.admin(0, GC_KEEPING_HISTORY)).startsWith("Freed 0").hasLineCount(1);
      files.verify();
      StatusReport.Usage usage = past(cluster).usage().orElseThrow();
      assertThat(usage.liveBytes() / TestFiles.BLOCK_BYTES).isEqualTo(2);
      assertThat(usage.historyBytes() / TestFiles.BLOCK_BYTES).isEqualTo(5);
      assertThat(cluster.admin(0, new AdminRequest.Status()))
          .containsPattern("History: 9[0-9.]+ KiB in 1 entry, kept for 24h");
      assertThat(cluster.admin(0, new AdminRequest.Gc()))
          .contains("in 5 copies", "history was freed too (1 entry)", "--keep-history");

      for (String term : List.of("1s", "off")) {
        assertThat(cluster.admin(0, set("history=1h"))).contains("history=1h");
        files.write(term, 3);
        files.remove(term);
        assertThat(past(cluster).historyEntries()).isOne();
        cluster.admin(0, set("history=" + term));
        cluster.awaitStatus(
            0, status -> status.past().filter(past -> past.historyEntries() == 0).isPresent());
        assertThat(cluster.admin(0, GC_KEEPING_HISTORY)).contains("in 3 copies");
      }
      files.verify("stays");

      assertThatThrownBy(() -> cluster.admin(0, set("history=2d", "snapshots=often")))
          .hasMessageContaining("a period");
      cluster.admin(0, set("snapshots=weekly:4"));
      assertThat(cluster.admin(0, new AdminRequest.Settings(true)))
          .isEqualTo("{\"history\":\"off\",\"historySeconds\":0,\"snapshots\":\"weekly:4\"}");
    }
  }
}
