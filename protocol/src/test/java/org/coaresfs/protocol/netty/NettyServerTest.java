package org.coaresfs.protocol.netty;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.BlockSizes;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.VolumeId;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.message.Service;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.time.Waiter;
import org.coaresfs.protocol.transport.NodeException;
import org.coaresfs.protocol.transport.NodeException.Kind;
import org.coaresfs.protocol.transport.RequestHandler;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class NettyServerTest {
  private static final NodeId SELF = new NodeId(5);
  private static final int MAX_FRAME = 1 << 20;

  private final Network network = new Network(1, MAX_FRAME);
  private final NettyTransport transport = new NettyTransport(network);
  private volatile RequestHandler handler =
      request -> completedFuture(new Reply.ServiceReply(((Request.ServiceCall) request).payload()));
  private NettyServer server;
  private Member node;

  @BeforeEach
  void start() throws IOException {
    server =
        new NettyServer(
            network,
            new InetSocketAddress("127.0.0.1", 0),
            SELF,
            request -> handler.handle(request));
    node = new Member(SELF, new Address("127.0.0.1", server.port()));
  }

  @AfterEach
  void stop() {
    transport.close();
    server.close();
    network.close();
  }

  @Test
  void callsOfManySizesEachGetTheirOwnReply() {
    Random random = new Random(1);
    Map<Bytes, CompletableFuture<Bytes>> calls = new HashMap<>();
    for (int i = 0; i < 3000; i++) {
      byte[] payload =
          new byte[i % 100 == 0 ? random.nextInt(MAX_FRAME - 100) : random.nextInt(5000)];
      random.nextBytes(payload);
      calls.put(Bytes.wrap(payload), echo(Bytes.wrap(payload)));
    }
    calls.forEach((sent, reply) -> assertThat(reply.join()).isEqualTo(sent));
  }

  @Test
  void callForAnotherIdentityIsRefused() {
    assertFails(
        transport.call(new Member(new NodeId(6), node.address()), new Request.Describe()),
        Kind.WRONG_NODE,
        "check that its disk is mounted");
  }

  @Test
  void oversizedRequestIsRefusedBeforeItIsSent() {
    assertFails(echo(Bytes.wrap(new byte[MAX_FRAME])), Kind.INVALID, "frame limit");
    assertThat(echo(Bytes.utf8("next")).join()).isEqualTo(Bytes.utf8("next"));
  }

  @Test
  void portInUseIsNamed() {
    assertThatThrownBy(
            () ->
                new NettyServer(
                    network, new InetSocketAddress("127.0.0.1", server.port()), SELF, handler))
        .isInstanceOf(BindException.class)
        .hasMessage("Address already in use");
  }

  @Test
  void stoppedNodeIsUnreachable() {
    server.close();
    assertFails(
        echo(Bytes.EMPTY), Kind.UNREACHABLE, "cannot reach node " + node + ": Connection refused");
  }

  @Test
  void silentNodeIsGivenUpButABusyOneIsNot() throws IOException {
    CompletableFuture<Reply> slow = new CompletableFuture<>();
    handler = request -> slow;
    CompletableFuture<Bytes> waiting = echo(Bytes.EMPTY);
    try (ServerSocket frozen = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      assertFails(
          transport.call(
              Member.at(new Address("127.0.0.1", frozen.getLocalPort())), new Request.Describe()),
          Kind.UNREACHABLE,
          "does not answer");
    }
    slow.complete(new Reply.ServiceReply(Bytes.EMPTY));
    assertThat(waiting.join()).isEqualTo(Bytes.EMPTY);
  }

  @Test
  void clientWithTooMuchUnderWayIsHeldBackThenRefused() {
    CompletableFuture<Reply> stuck = new CompletableFuture<>();
    AtomicInteger admitted = new AtomicInteger();
    handler =
        request -> {
          admitted.incrementAndGet();
          return stuck;
        };
    Bytes payload = Bytes.wrap(new byte[MAX_FRAME - 100]);
    List<CompletableFuture<Bytes>> calls =
        IntStream.range(0, 49).mapToObj(i -> echo(payload)).toList();
    assertFails(echo(payload), Kind.BUSY, "not keeping up");
    await().until(() -> admitted.get() >= 24);
    await().during(Duration.ofMillis(200)).until(() -> admitted.get() == 24);
    stuck.complete(new Reply.ServiceReply(Bytes.EMPTY));
    assertThat(Futures.collect(calls).join()).hasSize(49);
  }

  @Test
  void idleClientHearsOfANewView() {
    echo(Bytes.EMPTY).join();
    CompletableFuture<View> heard = new CompletableFuture<>();
    transport.onAnnouncement(heard::complete);
    View view = View.first(new VolumeId(1), BlockSizes.DEFAULT, List.of(node), Scheme.replica(1));
    server.announce(view);
    assertThat(heard.join()).isEqualTo(view);
  }

  @Test
  void newerWireVersionIsRefusedClearly() throws IOException {
    try (ServerSocket newer = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      CompletableFuture<Reply> call =
          transport.call(
              Member.at(new Address("127.0.0.1", newer.getLocalPort())), new Request.Describe());
      try (Socket peer = newer.accept()) {
        peer.getOutputStream()
            .write(
                ByteBuffer.allocate(8)
                    .putInt(Frames.MAGIC)
                    .putInt(Frames.WIRE_VERSION + 1)
                    .array());
        assertFails(call, Kind.INVALID, "upgrade");
      }
    }
  }

  @Test
  void badBytesCloseTheirConnectionAndNothingElse() throws IOException {
    for (int seed = 0; seed < 200; seed++) {
      try (Socket socket = new Socket("127.0.0.1", server.port())) {
        socket.setSoTimeout(5000);
        socket.getOutputStream().write(garbage(seed));
        assertThat(socket.getInputStream().readAllBytes())
            .as("seed %d", seed)
            .hasSizeLessThanOrEqualTo(Frames.HEADER_BYTES);
      }
    }
    assertThat(echo(Bytes.utf8("alive")).join()).isEqualTo(Bytes.utf8("alive"));
  }

  /**
   * In turn: a bad greeting, an impossible length, a bad checksum, and a sound frame of nonsense.
   */
  private static byte[] garbage(int seed) {
    Random random = new Random(seed);
    byte[] body = new byte[16 + random.nextInt(100)];
    random.nextBytes(body);
    CRC32C checksum = new CRC32C();
    checksum.update(body);
    return ByteBuffer.allocate(16 + body.length)
        .putInt(seed % 4 == 0 ? random.nextInt() : Frames.MAGIC)
        .putInt(Frames.WIRE_VERSION)
        .putInt(seed % 4 == 1 ? random.nextInt() | 1 << 30 : body.length)
        .putInt((int) checksum.getValue() + (seed % 4 == 2 ? 1 : 0))
        .put(body)
        .array();
  }

  private CompletableFuture<Bytes> echo(Bytes payload) {
    return transport.call(node, Service.NODE, payload);
  }

  private static void assertFails(CompletableFuture<?> call, Kind kind, String words) {
    assertThatThrownBy(() -> Waiter.BLOCKING.await(call))
        .hasMessageContaining(words)
        .isInstanceOfSatisfying(NodeException.class, e -> assertThat(e.kind()).isEqualTo(kind));
  }
}
