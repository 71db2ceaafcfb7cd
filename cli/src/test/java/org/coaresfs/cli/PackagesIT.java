package org.coaresfs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.util.List;
import java.util.Objects;
import org.coaresfs.cli.harness.Hosts;
import org.coaresfs.cli.harness.OwnSystem;
import org.coaresfs.cli.harness.Result;
import org.coaresfs.cli.harness.Running;
import org.coaresfs.cli.harness.Sandbox;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;

/** The .deb from its installation to its purge, and the tarball, as an administrator uses them. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class PackagesIT {
  /** Saves files in a mount and in "copies", and lists them in a journal, until its input ends. */
  private static final String WRITER =
      """
      for ((turn = 0; ; turn++)); do
        name=%1$s$turn
        head -c $((30 + turn %% 3 * 300000)) /dev/urandom >"copies/$name"
        cp "copies/$name" "%2$s/$name"
        echo "$name" >>"%2$s/journal"
        echo "$name"
        read -rt 0.05 || (($? > 128)) || break
      done""";

  private static final String ADMIN = "coaresfs admin --socket /var/lib/coaresfs ";

  private final Sandbox sandbox = new Sandbox();
  private final Hosts hosts = new Hosts(sandbox);
  private final OwnSystem system = new OwnSystem(sandbox);

  @BeforeAll
  void install() {
    Result installed = start("app1", "dpkg --install '" + built("deb") + "'").finish();
    installed.succeeded();
    assertThat(installed.err()).doesNotContain("coaresfs:");
  }

  @AfterAll
  void cleanUp() {
    sandbox.close();
  }

  @Test
  @Order(1)
  void thePackageBringsItsUserItsUnitsAndItsManuals() {
    assertThat(run("app1", "stat -c '%U %a' /var/lib/coaresfs")).isEqualTo("coaresfs 700");
    run("app1", "test -s /usr/lib/coaresfs/lib/classes.jsa");
    assertThat(
            run(
                "app1",
                "systemd-analyze verify coaresfs-node.service coaresfs-mount@mnt.service 2>&1"))
        .doesNotContain("coaresfs");
    assertThat(run("app1", "man --warnings coaresfs 2>&1"))
        .contains("coaresfs admin reconfigure", "--advertise", "allow_other")
        .doesNotContain("warning", "rehearse");
    String completing =
        """
        set +eu
        . /usr/share/bash-completion/completions/coaresfs
        COMP_LINE='coaresfs node --adv' COMP_WORDS=(coaresfs node --adv) COMP_CWORD=2
        _complete_coaresfs
        echo "${COMPREPLY[@]}"
        """;
    assertThat(run("app1", completing)).isEqualTo("--advertise");
  }

  @Test
  @Order(2)
  void theTarballReadsWhatUpFromThePackageWrote() {
    Running packaged = start("app1", "coaresfs up tried --data up").awaitOutput("Mounted");
    run("app1", "echo kept >tried/f; umount tried; tar -xf '" + built("tarball") + "'");
    packaged.finish().succeeded();

    Running unpacked = start("app1", "coaresfs-*/bin/coaresfs up tried --data up");
    unpacked.awaitOutput("Mounted");
    assertThat(run("app1", "cat tried/f; umount tried")).isEqualTo("kept");
    unpacked.finish().succeeded();
  }

  @Test
  @Order(3)
  void threeTlsNodesOnHostsOfTheirOwnAreReconfiguredUnderTwoWritingMounts() {
    prepareHosts();
    String third = hosts.ip("node3") + ":7100";
    List<Running> nodes =
        List.of(
            node("node1", "--advertise node1"),
            node("node2", "--data node2 --listen :: --advertise '[fd77::2]'"),
            node("node3", "--data node3 --listen " + third));
    // As at boot, this mount comes before there is a volume.
    Running early = start("app1", "mount -a");
    nodes.forEach(node -> node.awaitOutput("Listening on"));
    run("node1", ADMIN + "init --nodes 'node1,[fd77::2]' --scheme replica:2");
    early.finish().succeeded();
    run("app1", "mount -a; mkdir a/sub");
    run("app2", "mount -t coaresfs '[fd77::2],node1:/sub' b -o tls=ca/app2,relatime");
    assertThat(run("app1", "findmnt -nt fuse.coaresfs -o SOURCE").lines())
        .containsExactlyInAnyOrder("node1,[fd77::2]:/", "[fd77::2],node1:/sub");
    run("app1", "setpriv --reuid=65534 --regid=65534 --clear-groups ls a/sub");

    List<Running> writers =
        List.of(
            start("app1", WRITER.formatted("a", "a/sub")),
            start("app2", WRITER.formatted("b", "b")));
    awaitMoreWrites(writers);
    run("node1", ADMIN + "reconfigure --scheme ec:2+1 --add " + third);
    assertThat(run("node1", ADMIN + "status")).contains("ec:2+1", third);
    awaitMoreWrites(writers);
    run("node1", ADMIN + "reconfigure --scheme replica:3");
    // From here Raft has a majority only if it works both by name and over IPv6.
    nodes.get(2).kill();
    awaitMoreWrites(writers);
    List<String> saved =
        writers.stream().flatMap(writer -> writer.finish().succeeded().lines()).toList();

    run("app1", "umount a b");
    await().atMost(Running.PATIENCE).until(() -> mountProcesses().isEmpty());
    run("app2", "mount -t coaresfs node1:/sub b -o ro,config=/etc/coaresfs/mount.conf");
    assertThat(mountProcesses()).hasLineCount(1);
    assertThat(run("app2", "diff -r --exclude journal copies b; cat b/journal").lines())
        .containsExactlyInAnyOrderElementsOf(saved);
    assertThat(start("app2", "touch b/new").finish().err()).contains("Read-only");
    run("app2", "mount -o remount,rw b; touch b/new; umount b");
    nodes.forEach(Running::kill);
  }

  @Test
  @Order(4)
  void theMountHelperAnswersAsMountExpects() {
    run("app2", "mkdir -p c");
    start("app2", "mount -t coaresfs localhost:/ c").finish().refused(32, "localhost:7000");
    start("app2", "mount -t coaresfs localhost:/ c -o alow").finish().refused(1, "'alow'");
    assertThat(run("app2", "mount.coaresfs localhost:/ c -fnsv -o rw,noauto; ! mountpoint -q c"))
        .endsWith("mount --daemon -o sloppy -o noauto -- localhost:/ c");
  }

  @Test
  @Order(5)
  void aPurgeTakesTheProgramAndLeavesTheData() {
    String listing = "find /var/lib/coaresfs -printf '%p %u %s\\n' | sort";
    String before = run("app1", "echo mine >/var/lib/coaresfs/note; " + listing);

    run("app1", "dpkg --purge coaresfs");

    assertThat(run("app1", listing)).contains("note").isEqualTo(before);
    assertThat(run("app1", "find /usr/lib /usr/bin /usr/sbin -maxdepth 1 -name '*coaresfs'"))
        .isEmpty();
  }

  private void prepareHosts() {
    List<String> names = List.of("node1", "node2", "node3", "app1", "app2");
    for (int i = 0; i < names.size(); i++) {
      run(names.get(i), "ip address add fd77::" + (i + 1) + "/64 dev eth0 nodad");
    }
    run(
        "app1",
        """
        printf '127.0.0.1 localhost\\n%s node1\\n' >/etc/hosts
        echo "node1,[fd77::2]:/ $PWD/a coaresfs defaults,_netdev,nofail,allow_other,x-systemd.mount-timeout=2min,config=/etc/coaresfs/mount.conf 0 0" >/etc/fstab
        coaresfs certs init ca
        coaresfs certs node ca node1 node2 node3
        coaresfs certs client ca app1 app2
        cp -R ca/app1 /etc/coaresfs/client-tls
        mkdir a b copies node2 node3
        cp -R ca/node? /etc/coaresfs
        chown -R coaresfs node? /etc/coaresfs/node?
        """
            .formatted(hosts.ip("node1")));
  }

  /** As the unit runs it, with flags for what must differ where hosts share a disk. */
  private Running node(String host, String flags) {
    return start(
        host,
        "setpriv --reuid=coaresfs --regid=coaresfs --clear-groups coaresfs node"
            + " --config /etc/coaresfs/node.conf --tls /etc/coaresfs/%s %s".formatted(host, flags));
  }

  private String mountProcesses() {
    return run("app1", "pgrep -f 'coaresfs[.]jar mount' || (($? == 1))");
  }

  private static void awaitMoreWrites(List<Running> writers) {
    for (Running writer : writers) {
      long goal = writer.out().lines().count() + 6;
      writer.awaitThat("saves more files", () -> writer.out().lines().count() >= goal);
    }
  }

  private String run(String host, String script) {
    return start(host, script).finish().succeeded();
  }

  private Running start(String host, String script) {
    List<String> words =
        system.inside(
            "env",
            "--ignore-environment",
            "--chdir=" + sandbox.directory("work"),
            "PATH=/usr/sbin:/usr/bin",
            "bash",
            "-euo",
            "pipefail",
            "-c",
            script);
    return sandbox.start(host, hosts.on(host, words));
  }

  private static String built(String kind) {
    return Objects.requireNonNull(
        System.getProperty("coaresfs." + kind), "this test runs in mvn -Ppackages verify");
  }
}
