package org.coaresfs.cli.harness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.time.Duration;
import java.util.stream.Stream;

/** Reads the metrics and the health that a process serves on loopback. */
public record Scraper(String address) {
  private static final int PATIENCE_MILLIS = 30_000;

  /** The status, a space and the text. */
  public String health() {
    return Unchecked.get(() -> get("/health"));
  }

  public String metrics() {
    String answer = Unchecked.get(() -> get("/metrics"));
    assertThat(answer).startsWith("200 ");
    return answer.substring("200 ".length());
  }

  /** The sum of a metric's series that have all these texts among their labels. NaN if none do. */
  public double value(String name, String... labels) {
    return metrics()
        .lines()
        .filter(line -> line.startsWith(name + "{") || line.startsWith(name + " "))
        .filter(line -> Stream.of(labels).allMatch(line::contains))
        .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' ') + 1)))
        .reduce(Double::sum)
        .orElse(Double.NaN);
  }

  public void awaitHealth(String start, String... parts) {
    eventually(
        () -> {
          String health = health();
          assertThat(health).startsWith(start);
          Stream.of(parts).forEach(part -> assertThat(health).contains(part));
        });
  }

  /** Gauges are a moment old, so what has just happened may take a second look. */
  public static void eventually(Runnable assertion) {
    await().atMost(Running.PATIENCE).pollDelay(Duration.ZERO).untilAsserted(assertion::run);
  }

  private String get(String path) throws IOException {
    HttpURLConnection call =
        (HttpURLConnection)
            URI.create("http://" + address + path).toURL().openConnection(Proxy.NO_PROXY);
    call.setConnectTimeout(PATIENCE_MILLIS);
    call.setReadTimeout(PATIENCE_MILLIS);
    int status = call.getResponseCode();
    try (InputStream body = status < 400 ? call.getInputStream() : call.getErrorStream()) {
      return status + " " + new String(body.readAllBytes(), UTF_8);
    }
  }
}
