package org.coaresfs.protocol.netty;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One connection's unsent replies, as its part of the server's {@link ReplyBudget}. Any thread may
 * send or evict; all else belongs to the connection's event loop.
 */
final class UnsentReplies {
  private static final Logger LOG = LoggerFactory.getLogger(UnsentReplies.class);

  /** A reply this small is never refused, and this much unsent holds nobody back. */
  private static final int ALLOWANCE_BYTES = 16 << 10;

  /** How many beats a reply may wait while others are refused, and while they are held back. */
  private static final int BEATS_WHEN_FULL = 2;

  private static final int BEATS_WHEN_TIGHT = 10;

  /** After a pause of this process, beats come in a burst that is no fault of the client's. */
  private static final long SHORTEST_BEAT_NANOS = TimeUnit.MILLISECONDS.toNanos(500);

  private final Channel channel;
  private final ReplyBudget budget;
  private final AtomicBoolean evicted = new AtomicBoolean();
  private final AtomicLong queuedBytes = new AtomicLong();
  private final AtomicLong sentBytes = new AtomicLong();

  /** What had been queued, and refused, at the last beat that found the client caught up. */
  private long awaitedBytes;

  private long knownRefusals;
  private int beatsBehind;
  private long lastBeatNanos = System.nanoTime();

  UnsentReplies(Channel channel, ReplyBudget budget) {
    this.channel = channel;
    this.budget = budget;
  }

  boolean hasRoomFor(ByteBuf reply) {
    return reply.capacity() <= ALLOWANCE_BYTES || budget.admits(reply.capacity());
  }

  /**
   * Takes the frame, and calls back on the event loop once it is gone, unless the client is
   * evicted.
   */
  void send(ByteBuf frame, Runnable gone) {
    int bytes = frame.capacity();
    if (budget.isOverdrawn() && unsentBytes() > ALLOWANCE_BYTES) {
      evict();
    }
    if (evicted.get()) {
      frame.release();
      return;
    }
    budget.add(bytes);
    queuedBytes.addAndGet(bytes);
    channel
        .writeAndFlush(frame)
        .addListener(
            done -> {
              budget.add(-bytes);
              sentBytes.addAndGet(bytes);
              gone.run();
            });
  }

  /**
   * Whether the next call must wait for earlier replies. Those need only this node's disk and this
   * client, never another connection.
   *
   * @param readingBytes the expected size of the fragments that are being read for this client
   */
  boolean mustDrain(long readingBytes) {
    return budget.isTight() && unsentBytes() + readingBytes > ALLOWANCE_BYTES;
  }

  /** Whether the client sits on memory that others need. Ask at every heartbeat. */
  boolean isInTheWay() {
    long now = System.nanoTime();
    if (now - lastBeatNanos < SHORTEST_BEAT_NANOS) {
      return false;
    }
    lastBeatNanos = now;
    boolean full = budget.refusals() != knownRefusals;
    if (sentBytes.get() >= awaitedBytes) {
      awaitedBytes = queuedBytes.get();
      knownRefusals = budget.refusals();
      beatsBehind = 0;
      return false;
    }
    beatsBehind++;
    return budget.isTight()
        && unsentBytes() > ALLOWANCE_BYTES
        && beatsBehind >= (full ? BEATS_WHEN_FULL : BEATS_WHEN_TIGHT);
  }

  /** Drops the replies. The client connects again, and asks anew for what it still wants. */
  void evict() {
    if (!evicted.getAndSet(true)) {
      LOG.info(
          "Closing the connection from {}, which leaves {} KiB of replies unread",
          channel.remoteAddress(),
          unsentBytes() >> 10);
      // From the head of the pipeline, since TLS would wait for its farewell to be read.
      ChannelHandlerContext first = channel.pipeline().firstContext();
      (first == null ? channel : first).close();
    }
  }

  private long unsentBytes() {
    return queuedBytes.get() - sentBytes.get();
  }
}
