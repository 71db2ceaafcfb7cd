package org.coaresfs.cli.monitor;

import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.RejectedExecutionException;
import org.coaresfs.cli.monitor.http.Page;
import org.coaresfs.cli.monitor.http.PageServer;
import org.coaresfs.filesystem.Volume;
import org.coaresfs.fragmentation.fs.ClientSettings;
import org.coaresfs.fuse.lowlevel.CallListener;
import org.coaresfs.node.NodeSettings;
import org.coaresfs.node.StorageNode;
import org.coaresfs.protocol.security.Credentials;
import org.jspecify.annotations.Nullable;

/**
 * Serves /metrics and /health. Nothing is examined unless somebody asks. The server's one writing
 * thread examines the subjects, and owns the last findings.
 */
final class PrometheusMonitor implements Monitor {
  private static final String TEXT_FORMAT = "text/plain; version=0.0.4; charset=utf-8";
  private static final Duration CONNECTION_LIFE = Duration.ofSeconds(10);

  /** Requests that queued up behind an examination share it, and a flood of them costs no more. */
  private static final Duration FRESH = Duration.ofMillis(500);

  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final Meters ofMount = new Meters(registry, "coaresfs.mount.", Tags.empty());
  private final List<Subject> subjects = new CopyOnWriteArrayList<>();
  private volatile boolean ready;
  private @Nullable PageServer server;
  private List<Health> findings = List.of(Health.failing("starting"));
  private long examinedNanos = System.nanoTime() - FRESH.toNanos();

  static Monitor open(Endpoint endpoint, Optional<Credentials> tls, boolean insecure) {
    Endpoint.Socket socket = endpoint.socket(tls, insecure);
    PrometheusMonitor monitor = new PrometheusMonitor();
    try {
      monitor.serve(socket);
    } catch (IOException e) {
      throw endpoint.refusal(e);
    }
    return monitor;
  }

  private void serve(Endpoint.Socket socket) throws IOException {
    new JvmMemoryMetrics().bindTo(registry);
    new ProcessorMetrics().bindTo(registry);
    new UptimeMetrics().bindTo(registry);
    new Meters(registry, "coaresfs.", Tags.empty())
        .gauge(
            "healthy",
            "1 if /health answers 200",
            () -> findings.stream().allMatch(Health::works) ? 1 : 0);
    server =
        new PageServer(
            socket.address(),
            socket.tls(),
            CONNECTION_LIFE,
            Map.of("/metrics", this::metrics, "/health", () -> Health.page(examine())));
  }

  @Override
  public StorageNode start(NodeSettings settings) throws IOException {
    Meters meters =
        new Meters(registry, "coaresfs.node.", Tags.of("node", settings.advertised().toString()));
    meters.expiry(settings.tls());
    StorageNode node = StorageNode.start(settings, new RequestMeters(meters)::serving);
    subjects.add(new NodeSubject(node, meters));
    return node;
  }

  @Override
  public ClientSettings metered(ClientSettings settings) {
    ofMount.expiry(settings.tls());
    RequestMeters requests = new RequestMeters(ofMount);
    return settings.withTransport(network -> requests.sending(settings.transport().apply(network)));
  }

  @Override
  public Optional<CallListener> watch(Volume volume) {
    subjects.add(new MountSubject(volume, ofMount));
    return Optional.of(new CallMeters(ofMount));
  }

  @Override
  public void ready() {
    ready = true;
  }

  @Override
  public void close() {
    if (server != null) {
      server.close();
    }
  }

  private Page metrics() {
    examine();
    return new Page(200, TEXT_FORMAT, registry.scrape());
  }

  private List<Health> examine() {
    if (ready && System.nanoTime() - examinedNanos >= FRESH.toNanos()) {
      List<Health> fresh = new ArrayList<>();
      for (Subject subject : subjects) {
        try {
          fresh.add(subject.examine());
        } catch (IOException | RejectedExecutionException e) {
          fresh.add(Health.failing("stopping: " + e.getMessage()));
        }
      }
      findings = fresh;
      examinedNanos = System.nanoTime();
    }
    return findings;
  }
}
