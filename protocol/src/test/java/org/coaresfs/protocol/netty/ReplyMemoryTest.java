package org.coaresfs.protocol.netty;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.message.RequestCodec;
import org.coaresfs.protocol.message.Service;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.transport.NodeException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A server whose replies are as large as each call asks, and clients that do not read them. */
class ReplyMemoryTest {
  private static final NodeId SELF = new NodeId(5);
  private static final int LARGE = 1_000_000;
  private static final Bytes ZEROS = Bytes.wrap(new byte[LARGE]);
  private static final Duration PATIENCE = Duration.ofSeconds(60);

  private final Network network = new Network(1, Network.DEFAULT_MAX_FRAME_BYTES);
  private final NettyTransport healthy = new NettyTransport(network);
  private final List<Socket> stalled = new ArrayList<>();
  private final AtomicInteger admitted = new AtomicInteger();
  private final AtomicLong peakBytes = new AtomicLong();
  private volatile CompletableFuture<Void> disk = completedFuture(null);
  private NettyServer server;

  @BeforeEach
  void start() throws IOException {
    server = new NettyServer(network, new InetSocketAddress("127.0.0.1", 0), SELF, this::serve);
  }

  private CompletableFuture<Reply> serve(Request request) {
    admitted.incrementAndGet();
    int size = Decoder.decode(((Request.ServiceCall) request).payload(), in -> in.count(LARGE));
    return disk.thenApply(
        read -> {
          peakBytes.accumulateAndGet(server.replyBytes(), Math::max);
          return new Reply.ServiceReply(ZEROS.slice(0, size));
        });
  }

  @AfterEach
  void stop() throws IOException {
    for (Socket socket : stalled) {
      socket.close();
    }
    await().atMost(PATIENCE).until(server::replyBytes, bytes -> bytes == 0);
    healthy.close();
    server.close();
    network.close();
  }

  private static Request ask(int size) {
    return new Request.ServiceCall(Service.NODE, new Encoder().varint(size).toBytes());
  }

  private CompletableFuture<Reply> call(int size) {
    return healthy.call(new Member(SELF, new Address("127.0.0.1", server.port())), ask(size));
  }

  /** Connects clients that each send their calls, and never read. */
  private void stall(int clients, int calls, int size) throws IOException {
    ByteBuf bytes = Frames.greeting();
    for (int i = 0; i < calls; i++) {
      int id = i;
      ByteBuf frame =
          Frames.of(out -> RequestCodec.write(ask(size), out.varint(id).fixed64(SELF.value())));
      bytes.writeBytes(frame);
      frame.release();
    }
    for (int i = 0; i < clients; i++) {
      Socket socket = new Socket();
      stalled.add(socket);
      socket.setReceiveBufferSize(4096);
      socket.connect(new InetSocketAddress("127.0.0.1", server.port()));
      socket.getOutputStream().write(ByteBufUtil.getBytes(bytes));
    }
  }

  /** Has every call admitted before the first reply is made, as behind a slow disk. */
  private void stallAllAtOnce(int clients, int calls, int size) throws IOException {
    disk = new CompletableFuture<>();
    stall(clients, calls, size);
    await().atMost(PATIENCE).until(() -> admitted.get() == clients * calls);
    disk.complete(null);
  }

  private boolean isServedLarge() {
    return call(LARGE)
        .handle(
            (reply, failure) -> {
              assertThat(failure == null || NodeException.is(NodeException.Kind.BUSY, failure))
                  .as("served or busy: %s", failure)
                  .isTrue();
              return failure == null;
            })
        .join();
  }

  @Test
  void stalledClientsCannotPassTheLimitAndAreDroppedForAHealthyOne() throws IOException {
    stallAllAtOnce(20, 40, LARGE);

    assertThat(call(100)).succeedsWithin(PATIENCE);
    await()
        .atMost(PATIENCE)
        .until(() -> isServedLarge() && server.replyBytes() <= ReplyBudget.LIMIT_BYTES / 2);
    assertThat(peakBytes.get())
        .isBetween(ReplyBudget.LIMIT_BYTES / 2, ReplyBudget.LIMIT_BYTES + (1 << 20));
  }

  @Test
  void smallRepliesAreBoundedToo() throws IOException {
    stallAllAtOnce(20, 1400, 12_000);

    assertThat(call(100)).succeedsWithin(PATIENCE);
    assertThat(peakBytes.get())
        .isBetween(ReplyBudget.LIMIT_BYTES, ReplyBudget.LIMIT_BYTES * 5 / 4 + (1 << 20));
  }

  @Test
  void aClientThatReadsIsSlowedButNeverRefusedBesideOneThatDoesNot() throws IOException {
    stall(1, 200, LARGE);
    await().atMost(PATIENCE).until(() -> server.replyBytes() > ReplyBudget.LIMIT_BYTES / 2);

    List<CompletableFuture<Reply>> calls = Stream.generate(() -> call(LARGE)).limit(100).toList();

    assertThat(Futures.all(calls)).succeedsWithin(PATIENCE);
  }

  /** A call that waits for another node must not keep out the calls that it waits for. */
  @Test
  void callsThatWaitDoNotHoldBackLaterOnesWhileMemoryIsTight() throws IOException {
    stall(1, 200, LARGE);
    await().atMost(PATIENCE).until(() -> server.replyBytes() > ReplyBudget.LIMIT_BYTES / 2);
    disk = new CompletableFuture<>();
    int before = admitted.get();

    List<CompletableFuture<Reply>> calls = Stream.generate(() -> call(100)).limit(500).toList();

    await().atMost(PATIENCE).until(() -> admitted.get() >= before + 500);
    disk.complete(null);
    assertThat(Futures.all(calls)).succeedsWithin(PATIENCE);
  }
}
