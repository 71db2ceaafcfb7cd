package org.coaresfs.protocol.netty;

import static java.util.concurrent.CompletableFuture.failedFuture;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.ssl.NotSslRecordException;
import java.io.IOException;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.MalformedException;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.ReplyCodec;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.message.RequestCodec;
import org.coaresfs.protocol.security.Role;
import org.coaresfs.protocol.time.Futures;
import org.coaresfs.protocol.transport.NodeException;
import org.coaresfs.protocol.transport.NodeException.Kind;
import org.coaresfs.protocol.transport.RequestHandler;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Serves one client's calls, and stops reading from a client that has too much under way or does
 * not take its replies. Its state belongs to the connection's event loop.
 */
final class ServerConnection extends FrameReader {
  private static final Logger LOG = LoggerFactory.getLogger(ServerConnection.class);
  private static final long HEARTBEAT_NANOS = TimeUnit.SECONDS.toNanos(1);
  private static final long STALL_NANOS = TimeUnit.SECONDS.toNanos(10);
  private static final long MAX_WEIGHT_BYTES = 24 << 20;

  /** What any call counts for, and what a read of a fragment does, whose reply may be large. */
  private static final int CALL_WEIGHT_BYTES = 16 << 10;

  private static final int READ_WEIGHT_BYTES = 512 << 10;

  /**
   * Smaller frames bypass the server's budget, so that uploads never hold up other clients' reads.
   */
  private static final int SMALL_FRAME_BYTES = 4 << 10;

  private record Call(long id, NodeId to, Request request) {}

  private final Channel channel;
  private final MemoryBudget budget;
  private final UnsentReplies unsent;
  private final NodeId self;
  private final Function<Role, RequestHandler> handlers;
  private final Runnable resume;
  private @Nullable RequestHandler handler;
  private long weightBytes;
  private long readingBytes;
  private int arrivingBytes;

  ServerConnection(
      Channel channel,
      int maxFrameBytes,
      MemoryBudget budget,
      ReplyBudget replies,
      NodeId self,
      Function<Role, RequestHandler> handlers) {
    super(maxFrameBytes);
    this.channel = channel;
    this.budget = budget;
    this.unsent = new UnsentReplies(channel, replies);
    this.self = self;
    this.handlers = handlers;
    this.resume = () -> channel.eventLoop().execute(() -> drain(channel));
  }

  @Override
  public void channelActive(ChannelHandlerContext context) {
    super.channelActive(context);
    Future<?> beating =
        context
            .executor()
            .scheduleAtFixedRate(
                this::beat,
                Network.nanosUntilBeat(HEARTBEAT_NANOS),
                HEARTBEAT_NANOS,
                TimeUnit.NANOSECONDS);
    channel
        .closeFuture()
        .addListener(
            closed -> {
              beating.cancel(false);
              budget.give(arrivingBytes);
              arrivingBytes = 0;
            });
  }

  /** Any thread may call this. */
  void announce(View view) {
    // Going through the loop keeps this behind the greeting of a connection that is just opening.
    channel
        .eventLoop()
        .execute(
            () -> unsent.send(Frames.of(out -> view.write(out.u8(Frames.ANNOUNCEMENT))), () -> {}));
  }

  private void beat() {
    if (isMidFrame() && System.nanoTime() - lastReadNanos() > STALL_NANOS) {
      LOG.info("Closing the connection from {}, which stalled in a frame", channel.remoteAddress());
      channel.close();
    } else if (unsent.isInTheWay()) {
      unsent.evict();
    } else if ((weightBytes > 0 || isMidFrame() || !channel.config().isAutoRead())
        && channel.isWritable()) {
      channel.writeAndFlush(Frames.of(out -> out.u8(Frames.HEARTBEAT)), channel.voidPromise());
    }
  }

  @Override
  boolean admit(int frameBytes) {
    if (weightBytes > MAX_WEIGHT_BYTES || unsent.mustDrain(readingBytes)) {
      return false;
    }
    if (frameBytes > SMALL_FRAME_BYTES) {
      if (!budget.take(frameBytes, resume)) {
        return false;
      }
      arrivingBytes = frameBytes;
    }
    return true;
  }

  @Override
  void onFrame(Bytes frame) {
    Call call =
        Decoder.decode(frame, in -> new Call(in.natural(), NodeId.read(in), RequestCodec.read(in)));
    long id = call.id();
    int budgeted = arrivingBytes;
    arrivingBytes = 0;
    int reading =
        call.request() instanceof Request.GetFragment get
            ? Math.min(get.length(), READ_WEIGHT_BYTES)
            : 0;
    long weight = (long) frame.length() + CALL_WEIGHT_BYTES + reading;
    weightBytes += weight;
    readingBytes += reading;
    serve(call)
        .whenComplete(
            (reply, failure) -> {
              if (budgeted > 0) {
                budget.give(budgeted);
              }
              unsent.send(
                  failure == null ? answer(id, reply) : refusal(id, failure),
                  () -> {
                    weightBytes -= weight;
                    readingBytes -= reading;
                    drain(channel);
                  });
            });
  }

  private CompletableFuture<Reply> serve(Call call) {
    if (!call.to().equals(self) && !call.to().equals(NodeId.ANY)) {
      return failedFuture(
          new NodeException(
              Kind.WRONG_NODE,
              "it is "
                  + self
                  + ", not the member "
                  + call.to()
                  + "; check that its disk is mounted, or reconfigure if its data is lost"));
    }
    return Futures.start(() -> handler().handle(call.request()));
  }

  /** A frame comes only after the handshake, so by then the caller's role is known. */
  private RequestHandler handler() {
    if (handler == null) {
      handler = handlers.apply(Network.roleOfPeer(channel));
    }
    return handler;
  }

  private ByteBuf answer(long id, Reply reply) {
    try {
      ByteBuf frame = Frames.of(out -> ReplyCodec.write(reply, out.u8(Frames.REPLY).varint(id)));
      boolean tooLarge = Frames.bodyBytes(frame) > maxFrameBytes();
      if (!tooLarge && unsent.hasRoomFor(frame)) {
        return frame;
      }
      frame.release();
      return refusal(
          id,
          tooLarge
              ? new NodeException(Kind.INVALID, "the reply exceeds the frame limit")
              : new NodeException(Kind.BUSY, "too many of its replies wait for slow clients"));
    } catch (OutOfMemoryError e) {
      return refusal(id, new NodeException(Kind.BUSY, "no memory for the reply", e));
    }
  }

  private static ByteBuf refusal(long id, Throwable failure) {
    Throwable cause = Futures.cause(failure);
    Kind kind =
        cause instanceof NodeException known
            ? known.kind()
            : cause instanceof MalformedException ? Kind.INVALID : Kind.FAILED;
    if (kind == Kind.FAILED && !(cause instanceof NodeException)) {
      LOG.error("A request failed", cause);
    }
    String message = Objects.requireNonNullElse(cause.getMessage(), cause.toString());
    String shown = message.substring(0, Math.min(message.length(), Frames.MAX_MESSAGE_CHARS));
    return Frames.of(
        out ->
            out.u8(Frames.FAILURE).varint(id).u8(Frames.FAILURE_KINDS.indexOf(kind)).string(shown));
  }

  @Override
  void onBroken(Throwable reason) {
    if (reason instanceof IOException) {
      LOG.debug("The connection from {} broke", channel.remoteAddress(), reason);
    } else {
      LOG.warn(
          "Closing the connection from {}: {}",
          channel.remoteAddress(),
          reason.getCause() instanceof NotSslRecordException
              ? "it does not use TLS"
              : reason.getMessage());
    }
  }
}
