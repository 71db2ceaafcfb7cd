package org.coaresfs.protocol.netty;

import static java.util.concurrent.CompletableFuture.failedFuture;

import io.netty.bootstrap.Bootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.ssl.NotSslRecordException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import javax.net.ssl.SSLException;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.MalformedException;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.ReplyCodec;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.message.RequestCodec;
import org.coaresfs.protocol.transport.NodeException;
import org.coaresfs.protocol.transport.NodeException.Kind;
import org.jspecify.annotations.Nullable;

/**
 * The calls under way on one TCP connection. Once broken it stays so. Callers encode on their own
 * threads; the calls and the queue are guarded by this, and futures complete outside that lock.
 */
final class ClientConnection extends FrameReader {
  /** A node sends heartbeats while it works, so this much silence means that it is gone. */
  private static final long SILENCE_NANOS = TimeUnit.SECONDS.toNanos(4);

  /** For this long after a break, calls fail at once rather than connect again. */
  private static final long REST_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  private static final String UNWELCOME =
      "it closed the connection at once (a node with TLS does so unless it is shown a certificate of its volume)";

  private static final long WATCH_NANOS = TimeUnit.MILLISECONDS.toNanos(500);
  private static final int MAX_CALLS = 16_384;
  private static final long MAX_CALL_BYTES = 48 << 20;

  private record Call(CompletableFuture<Reply> reply, int bytes) {}

  private final Network network;
  private final Address address;
  private final Consumer<View> announcements;
  private final EventLoop loop;
  private final AtomicLong lastCallId = new AtomicLong();
  private final Map<Long, Call> calls = new HashMap<>();
  private final List<ByteBuf> unsent = new ArrayList<>();
  private long callBytes;
  private long busySinceNanos;
  private @Nullable Channel channel;
  private boolean connected;
  private boolean silentAtLastWatch;
  private volatile @Nullable NodeException broken;
  private volatile long brokenAtNanos;

  ClientConnection(Network network, Address address, Consumer<View> announcements) {
    super(network.maxFrameBytes());
    this.network = network;
    this.address = address;
    this.announcements = announcements;
    this.loop = network.loops().next();
  }

  /** Looks the host up, which may block, and starts to connect. */
  void connect() {
    watchLater();
    InetSocketAddress resolved = new InetSocketAddress(address.host(), address.port());
    if (resolved.isUnresolved()) {
      fail(Kind.UNREACHABLE, "its name is unknown");
      return;
    }
    new Bootstrap()
        .group(loop)
        .channel(EpollSocketChannel.class)
        .handler(
            new ChannelInitializer<Channel>() {
              @Override
              protected void initChannel(Channel opened) {
                network.prepare(opened, true, ClientConnection.this);
                adopt(opened);
              }
            })
        .connect(resolved)
        .addListener(
            done -> {
              if (!done.isSuccess()) {
                onBroken(done.cause());
              }
            });
  }

  private synchronized void adopt(Channel opened) {
    channel = opened;
    if (broken != null) {
      opened.close();
    }
  }

  boolean isSpent() {
    return broken != null && System.nanoTime() - brokenAtNanos > REST_NANOS;
  }

  CompletableFuture<Reply> call(NodeId to, Request request) {
    NodeException failure = broken;
    if (failure != null) {
      return failedFuture(failure);
    }
    long id = lastCallId.incrementAndGet();
    ByteBuf frame =
        Frames.of(out -> RequestCodec.write(request, out.varint(id).fixed64(to.value())));
    Call call = new Call(new CompletableFuture<>(), Frames.bodyBytes(frame));
    try {
      Channel ready = register(id, call, frame);
      if (ready != null) {
        ready.writeAndFlush(frame, ready.voidPromise());
      }
      return call.reply();
    } catch (NodeException e) {
      frame.release();
      return failedFuture(e);
    }
  }

  /** Gives the channel to write the frame to, or queues the frame until there is one. */
  private synchronized @Nullable Channel register(long id, Call call, ByteBuf frame)
      throws NodeException {
    NodeException failure = broken;
    if (failure != null) {
      throw failure;
    }
    if (call.bytes() > network.maxFrameBytes()) {
      throw new NodeException(
          Kind.INVALID, "a request of " + call.bytes() + " bytes exceeds the frame limit");
    }
    if (calls.size() >= MAX_CALLS || callBytes > MAX_CALL_BYTES) {
      throw new NodeException(Kind.BUSY, "node " + address + " is not keeping up");
    }
    if (calls.isEmpty()) {
      busySinceNanos = System.nanoTime();
    }
    calls.put(id, call);
    callBytes += call.bytes();
    if (!connected) {
      unsent.add(frame);
      return null;
    }
    return channel;
  }

  @Override
  public void channelActive(ChannelHandlerContext context) {
    super.channelActive(context);
    List<ByteBuf> frames;
    synchronized (this) {
      connected = true;
      frames = List.copyOf(unsent);
      unsent.clear();
    }
    frames.forEach(frame -> context.writeAndFlush(frame, context.voidPromise()));
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    fail(Kind.UNREACHABLE, isGreeted() ? "it closed the connection" : UNWELCOME);
  }

  @Override
  boolean admit(int frameBytes) {
    return true;
  }

  @Override
  void onFrame(Bytes frame) {
    Decoder.decode(frame, this::parse).run();
  }

  private Runnable parse(Decoder in) {
    int type = in.u8();
    switch (type) {
      case Frames.REPLY -> {
        long id = in.natural();
        Reply reply = ReplyCodec.read(in);
        return () -> finish(id).ifPresent(call -> call.reply().complete(reply));
      }
      case Frames.FAILURE -> {
        long id = in.natural();
        Kind kind = in.oneOf(Frames.FAILURE_KINDS);
        String message = "node " + address + ": " + in.string(4 * Frames.MAX_MESSAGE_CHARS);
        return () ->
            finish(id)
                .ifPresent(
                    call -> call.reply().completeExceptionally(new NodeException(kind, message)));
      }
      case Frames.ANNOUNCEMENT -> {
        View view = View.read(in);
        return () -> announcements.accept(view);
      }
      case Frames.HEARTBEAT -> {
        return () -> {};
      }
      default -> throw new MalformedException("unknown frame type " + type);
    }
  }

  private synchronized Optional<Call> finish(long id) {
    Optional<Call> call = Optional.ofNullable(calls.remove(id));
    callBytes -= call.map(Call::bytes).orElse(0);
    return call;
  }

  /** Silence must be seen twice, so that a pause of this process is not blamed on the node. */
  private void watch() {
    boolean silent = isSilent();
    if (silent && silentAtLastWatch) {
      discardUnsentOnClose();
      fail(Kind.UNREACHABLE, "it does not answer");
    } else if (broken == null) {
      silentAtLastWatch = silent;
      watchLater();
    }
  }

  /** The kernel would deliver the requests when a cut heals, long after they were given up. */
  private synchronized void discardUnsentOnClose() {
    if (channel != null && channel.isActive()) {
      channel.config().setOption(ChannelOption.SO_LINGER, 0);
    }
  }

  /** The next look is at least half a period away, so that replies can be read in between. */
  private void watchLater() {
    long nanos = Network.nanosUntilBeat(WATCH_NANOS);
    loop.schedule(
        this::watch, nanos < WATCH_NANOS / 2 ? nanos + WATCH_NANOS : nanos, TimeUnit.NANOSECONDS);
  }

  private synchronized boolean isSilent() {
    long now = System.nanoTime();
    return !calls.isEmpty()
        && Math.min(now - busySinceNanos, now - lastReadNanos()) > SILENCE_NANOS;
  }

  @Override
  void onBroken(Throwable reason) {
    Throwable cause = reason instanceof DecoderException ? reason.getCause() : reason;
    if (cause instanceof SSLException) {
      fail(
          Kind.UNREACHABLE,
          cause instanceof NotSslRecordException
              ? "it does not use TLS"
              : "TLS failed: " + cause.getMessage());
      return;
    }
    String message = String.valueOf(reason.getMessage());
    // Netty's native errors read "finishConnect(..) failed with error(-111): Connection refused:
    // ...".
    String plain = message.replaceFirst("^\\w+\\(\\.\\.\\) failed[^:]*: ([^:]*).*", "$1");
    fail(reason instanceof MalformedException ? Kind.INVALID : Kind.UNREACHABLE, plain);
  }

  void close() {
    fail(Kind.UNREACHABLE, "the client is closed");
  }

  private void fail(Kind kind, String reason) {
    NodeException failure = new NodeException(kind, "cannot reach node " + address + ": " + reason);
    List<Call> failed;
    Channel open;
    synchronized (this) {
      if (broken != null) {
        return;
      }
      brokenAtNanos = System.nanoTime();
      broken = failure;
      failed = List.copyOf(calls.values());
      calls.clear();
      unsent.forEach(ByteBuf::release);
      unsent.clear();
      open = channel;
    }
    if (open != null) {
      open.close();
    }
    failed.forEach(call -> call.reply().completeExceptionally(failure));
  }
}
