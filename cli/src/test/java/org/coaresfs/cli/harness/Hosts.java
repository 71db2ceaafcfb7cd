package org.coaresfs.cli.harness;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Named hosts, each a network namespace, on a bridge that is in a namespace too: no packet can
 * leave. A namespace lasts as long as the sandbox's process that holds it. Owned by the test's
 * thread.
 */
public final class Hosts {
  private record Host(Running holder, String ip) {}

  private final Sandbox sandbox;
  private final Running bridge;
  private final Map<String, Host> hosts = new LinkedHashMap<>();

  public Hosts(Sandbox sandbox) {
    this.sandbox = sandbox;
    bridge = newNamespace("bridge");
    script(bridge, "ip link add br0 type bridge; ip link set br0 up");
  }

  /** The host's address. A host comes to exist when it is first named. */
  public String ip(String name) {
    return host(name).ip();
  }

  /** The words that run a command on the host. */
  public List<String> on(String name, List<String> command) {
    return inside(host(name).holder(), command);
  }

  /** Drops every packet between these hosts and all others, until {@link #heal}. */
  public void isolate(Collection<String> side) {
    String inside = side.stream().map(this::ip).collect(Collectors.joining(", "));
    hosts.forEach(
        (name, host) ->
            script(
                host.holder(),
                """
                nft -f - <<END
                table ip split {
                  chain in {
                    type filter hook input priority 0;
                    iifname eth0 ip saddr %s { %s } drop
                  }
                }
                END"""
                    .formatted(side.contains(name) ? "!=" : "", inside)));
  }

  public void heal() {
    hosts.values().forEach(host -> script(host.holder(), "nft flush ruleset"));
  }

  private Host host(String name) {
    if (!hosts.containsKey(name)) {
      int number = hosts.size() + 1;
      Host host = new Host(newNamespace("host-" + name), "10.77.0." + number);
      script(
          bridge,
          "ip link add v%1$d type veth peer name eth0 netns %2$d; ip link set v%1$d master br0 up"
              .formatted(number, host.holder().pid()));
      script(
          host.holder(),
          "ip link set lo up; ip address add %s/24 dev eth0; ip link set eth0 up"
              .formatted(host.ip()));
      hosts.put(name, host);
    }
    return hosts.get(name);
  }

  private Running newNamespace(String name) {
    return sandbox
        .start(name, List.of("unshare", "--net", "sh", "-c", "echo made; exec sleep infinity"))
        .awaitOutput("made");
  }

  private void script(Running holder, String script) {
    sandbox.run(inside(holder, List.of("sh", "-ec", script))).succeeded();
  }

  private static List<String> inside(Running holder, List<String> command) {
    // With the holder gone its process id could name a stranger, outside the namespace.
    if (!holder.isAlive()) {
      throw new IllegalStateException("the namespace is gone: " + holder);
    }
    List<String> words =
        new ArrayList<>(List.of("nsenter", "--net", "--target", Long.toString(holder.pid())));
    words.addAll(command);
    return words;
  }
}
