package org.coaresfs.cli.certs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.net.SocketException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManager;
import org.coaresfs.client.CoaresFs;
import org.coaresfs.fragmentation.fs.ClientSettings;
import org.coaresfs.namespace.client.ConsensusClient;
import org.coaresfs.namespace.wire.Call;
import org.coaresfs.node.NodeSettings;
import org.coaresfs.node.StorageNode;
import org.coaresfs.node.admin.AdminListener;
import org.coaresfs.node.admin.AdminRequest;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.KnownView;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.message.Service;
import org.coaresfs.protocol.netty.NettyTransport;
import org.coaresfs.protocol.netty.Network;
import org.coaresfs.protocol.security.Credentials;
import org.coaresfs.protocol.security.Pem;
import org.coaresfs.protocol.security.Role;
import org.coaresfs.protocol.time.SystemScheduler;
import org.coaresfs.protocol.time.Waiter;
import org.coaresfs.protocol.transport.Discovery;
import org.coaresfs.protocol.transport.NodeException;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Three nodes with TLS in this process, and what each kind of caller gets from them. */
class TlsTest {
  private static final Duration YEAR = Duration.ofDays(365);
  private static final List<StorageNode> NODES = new ArrayList<>();
  private static final List<Address> ADDRESSES = new ArrayList<>();

  @TempDir private static Path home;

  @BeforeAll
  static void start() throws IOException {
    Authority ours =
        Authority.create(
            home.resolve("ours"), Clock.offset(Clock.systemUTC(), YEAR.multipliedBy(-3)));
    ours.issue(Role.CLIENT, "expired", YEAR, home.resolve("expired"));
    Authority now = Authority.open(home.resolve("ours"), Clock.systemUTC());
    now.issue(Role.NODE, "node", YEAR, home.resolve("node"));
    now.issue(Role.CLIENT, "client", YEAR, home.resolve("client"));
    Authority.create(home.resolve("theirs"), Clock.systemUTC())
        .issue(Role.NODE, "foreign", YEAR, home.resolve("foreign"));
    // All of 127/8 is loopback, and no other test uses an address of this range.
    String host = "127.83." + new Random().nextInt(1, 255) + ".1";
    for (int i = 0; i < 3; i++) {
      ADDRESSES.add(new Address(host, 7000 + 10 * i));
      NODES.add(
          StorageNode.start(
              NodeSettings.of(home.resolve("data" + i), ADDRESSES.get(i))
                  .withTls(Credentials.load(home.resolve("node"), Role.NODE))));
    }
    NODES
        .get(0)
        .execute(
            new AdminRequest.Init(
                ADDRESSES.stream().map(Address::toString).toList(), "replica:3", Optional.empty()),
            AdminListener.SILENT);
  }

  @AfterAll
  static void stop() {
    NODES.parallelStream().forEach(StorageNode::close);
  }

  @Test
  void clientUsesFilesAcrossCollectionRounds() throws IOException {
    byte[] content = new byte[3 << 20];
    new Random(1).nextBytes(content);
    try (CoaresFs volume =
        CoaresFs.connect(ADDRESSES, ClientSettings.DEFAULT.withTls(home.resolve("client")))) {
      volume.write("/before", content);
      NODES.get(1).execute(new AdminRequest.Gc(), AdminListener.SILENT);
      volume.write("/after", content);
      assertThat(volume.read("/before").bytes()).isEqualTo(content);
    }
  }

  @Test
  void callerWithoutTlsIsToldWhatItLacks() {
    assertThatThrownBy(() -> CoaresFs.connect(ADDRESSES, ClientSettings.DEFAULT))
        .hasMessageContaining("TLS")
        .hasMessageContaining("certificate");
  }

  @ParameterizedTest
  @CsvSource({
    "node,true,true",
    "client,true,false",
    "expired,false,false",
    "foreign,false,false",
    "none,false,false"
  })
  void eachPortTakesOnlyItsOwnKind(String holder, boolean nodePort, boolean raftPort)
      throws Exception {
    assertThat(isGreeted(holder, ADDRESSES.get(0).port())).isEqualTo(nodePort);
    assertThat(isGreeted(holder, ADDRESSES.get(0).port() + 1)).isEqualTo(raftPort);
  }

  @Test
  void clientCannotReconfigureCollectOrVote() throws IOException {
    try (Network network =
            new Network(
                Network.DEFAULT_MAX_FRAME_BYTES,
                Optional.of(Credentials.load(home.resolve("client"), Role.CLIENT)));
        NettyTransport transport = new NettyTransport(network);
        SystemScheduler scheduler = new SystemScheduler()) {
      View view = Waiter.BLOCKING.await(Discovery.find(transport, scheduler, ADDRESSES));
      Member node = view.members().get(0);
      View wanted = view.propose(List.of(node), Scheme.replica(1));
      ConsensusClient consensus =
          new ConsensusClient(
              transport, scheduler, new KnownView(view), Duration.ofSeconds(30), Clock.systemUTC());
      assertForbidden(consensus.propose(wanted));
      assertForbidden(consensus.propose(view.nextEpoch()));
      assertForbidden(
          transport.call(
              node, Service.CONSENSUS, new Call.Envelope(1, new Call.Enlist()).encode()));
      List.of(Service.NODE, Service.COLLECTION, Service.REPAIR, Service.SNAPSHOT)
          .forEach(service -> assertForbidden(transport.call(node, service, Bytes.EMPTY)));
      assertThatThrownBy(() -> transport.call(node, new Request.Learn(wanted)).join())
          .hasMessageContaining("none of its peers has confirmed");
      assertThat(Waiter.BLOCKING.await(Discovery.find(transport, scheduler, ADDRESSES)))
          .isEqualTo(view);
    }
  }

  @ParameterizedTest
  @CsvSource({"client,a node needs one from", "expired,valid only from", "nowhere,is missing"})
  void unfitCredentialsAreRefusedAtTheStart(String holder, String words) {
    assertThatThrownBy(() -> Credentials.load(home.resolve(holder), Role.NODE))
        .hasMessageContaining(words);
  }

  @Test
  void keysArePrivateAndMustStaySo(@TempDir Path copy) throws IOException {
    assertThat(Stream.of("ours/ca-key.pem", "node/key.pem"))
        .allSatisfy(
            key ->
                assertThat(
                        PosixFilePermissions.toString(
                            Files.getPosixFilePermissions(home.resolve(key))))
                    .isEqualTo("rw-------"));
    for (String name : List.of("ca.pem", "cert.pem", "key.pem")) {
      Files.writeString(
          copy.resolve(name),
          "\ufeff" + Files.readString(home.resolve("node").resolve(name)).replace("\n", " \r\n"));
    }
    Files.setPosixFilePermissions(
        copy.resolve("key.pem"), PosixFilePermissions.fromString("rw-r--r--"));
    assertThatThrownBy(() -> Credentials.load(copy, Role.NODE)).hasMessageContaining("chmod");
    Files.setPosixFilePermissions(
        copy.resolve("key.pem"), PosixFilePermissions.fromString("rw-------"));
    assertThat(Credentials.load(copy, Role.NODE).expiry()).isAfter(Instant.now());
    Files.write(copy.resolve("key.pem"), Files.readAllBytes(home.resolve("client/key.pem")));
    assertThatThrownBy(() -> Credentials.load(copy, Role.NODE))
        .hasMessageContaining("another certificate");
  }

  @Test
  void authorityIsNeverOverwritten() throws IOException {
    String before = Files.readString(home.resolve("ours/ca-key.pem"));
    assertThatThrownBy(() -> Authority.create(home.resolve("ours"), Clock.systemUTC()))
        .hasMessageContaining("exists already");
    assertThat(home.resolve("ours/ca-key.pem")).hasContent(before);
  }

  private static void assertForbidden(CompletableFuture<?> call) {
    assertThat(catchThrowable(call::join))
        .matches(failure -> NodeException.is(NodeException.Kind.FORBIDDEN, failure));
  }

  /**
   * Both protocols speak first once the handshake is done. The caller's own checks are left out.
   */
  private static boolean isGreeted(String holder, int port) throws Exception {
    SSLContext context = SSLContext.getInstance("TLSv1.3");
    context.init(
        holder.equals("none") ? new KeyManager[0] : keysOf(home.resolve(holder)),
        new TrustManager[] {Credentials.load(home.resolve("node"), Role.NODE).trustInNodes()},
        null);
    try (SSLSocket socket =
        (SSLSocket) context.getSocketFactory().createSocket(ADDRESSES.get(0).host(), port)) {
      SSLParameters parameters = socket.getSSLParameters();
      parameters.setApplicationProtocols(new String[] {"h2"});
      socket.setSSLParameters(parameters);
      socket.setSoTimeout(30_000);
      return socket.getInputStream().read() >= 0;
    } catch (SSLException | SocketException refused) {
      return false;
    }
  }

  /** The chain ends in this volume's authority whoever signed it, so that it is offered at all. */
  private static KeyManager[] keysOf(Path directory) throws Exception {
    Certificate own = Pem.certificates(directory.resolve("cert.pem")).get(0);
    Certificate authority = Pem.certificates(home.resolve("ours/ca.pem")).get(0);
    KeyStore store = KeyStore.getInstance("JKS");
    store.load(null, null);
    store.setKeyEntry(
        "own",
        Pem.key(directory.resolve("key.pem"), "EC"),
        new char[0],
        new Certificate[] {own, authority});
    KeyManagerFactory factory = KeyManagerFactory.getInstance("SunX509");
    factory.init(store, new char[0]);
    return factory.getKeyManagers();
  }
}
