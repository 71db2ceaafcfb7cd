package org.coaresfs.consensus.ratis;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Iterator;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.apache.ratis.grpc.GrpcTlsConfig;
import org.apache.ratis.proto.RaftProtos.InstallSnapshotReplyProto;
import org.apache.ratis.proto.RaftProtos.InstallSnapshotRequestProto;
import org.apache.ratis.proto.RaftProtos.InstallSnapshotResult;
import org.apache.ratis.proto.grpc.RaftServerProtocolServiceGrpc;
import org.apache.ratis.thirdparty.io.grpc.ManagedChannel;
import org.apache.ratis.thirdparty.io.grpc.stub.StreamObserver;
import org.coaresfs.consensus.disk.Snapshot;
import org.jspecify.annotations.Nullable;

/**
 * One attempt to send a snapshot to a follower, in Ratis's messages. Ratis's own sending keeps each
 * chunk in memory until its timeout has passed, and sends whatever the disk gives. Here a few
 * chunks are under way, and each file is checked before it leaves. The sender's thread owns it.
 */
final class Shipment implements StreamObserver<InstallSnapshotReplyProto> {
  private static final int WINDOW = 4;
  private static final Duration PATIENCE = Duration.ofSeconds(20);
  private static final long POLL_MILLIS = 100;

  private final Sender sender;
  private final Snapshot snapshot;
  private final Optional<GrpcTlsConfig> tls;

  /** Holds no more than the window, as each answers a chunk. */
  private final BlockingQueue<InstallSnapshotReplyProto> replies = new LinkedBlockingQueue<>();

  private volatile @Nullable String ended;

  Shipment(Sender sender, Snapshot snapshot, Optional<GrpcTlsConfig> tls) {
    this.sender = sender;
    this.snapshot = snapshot;
    this.tls = tls;
  }

  void send() throws IOException {
    ManagedChannel channel = Peers.connect(sender.getFollower().getPeer(), tls);
    try {
      stream(RaftServerProtocolServiceGrpc.newStub(channel).installSnapshot(this));
    } catch (IllegalStateException e) {
      throw new IOException("it could not be read: " + e.getCause(), e);
    } finally {
      channel.shutdownNow();
    }
    sender.getFollower().setSnapshotIndex(snapshot.position().index());
    sender.getFollower().setAttemptedToInstallSnapshot();
  }

  private void stream(StreamObserver<InstallSnapshotRequestProto> out) throws IOException {
    Iterator<Path> files = snapshot.files().iterator();
    Iterator<InstallSnapshotRequestProto> chunks =
        sender.newInstallSnapshotRequests(UUID.randomUUID().toString(), snapshot.info()).iterator();
    boolean fileBegins = true;
    for (int underWay = 0; chunks.hasNext() || underWay > 0; ) {
      if (chunks.hasNext() && underWay < WINDOW) {
        if (fileBegins) {
          snapshot.check(files.next());
        }
        InstallSnapshotRequestProto chunk = chunks.next();
        fileBegins = chunk.getSnapshotChunk().getFileChunks(0).getDone();
        out.onNext(chunk);
        underWay++;
      } else if (awaitReply() == InstallSnapshotResult.ALREADY_INSTALLED) {
        break;
      } else {
        underWay--;
      }
    }
    out.onCompleted();
  }

  private InstallSnapshotResult awaitReply() throws IOException {
    long start = System.nanoTime();
    try {
      while (sender.isRunning() && System.nanoTime() - start < PATIENCE.toNanos()) {
        String why = ended;
        InstallSnapshotReplyProto reply = replies.poll(POLL_MILLIS, TimeUnit.MILLISECONDS);
        if (reply != null) {
          return resultOf(reply);
        } else if (why != null) {
          throw new IOException(why);
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    throw new IOException(sender.isRunning() ? "it does not answer" : "this node no longer leads");
  }

  private InstallSnapshotResult resultOf(InstallSnapshotReplyProto reply) throws IOException {
    InstallSnapshotResult result = reply.getResult();
    if (result == InstallSnapshotResult.SUCCESS
        || result == InstallSnapshotResult.ALREADY_INSTALLED) {
      return result;
    } else if (result == InstallSnapshotResult.NOT_LEADER) {
      sender.onFollowerTerm(reply.getTerm());
    }
    throw new IOException("it answered " + result);
  }

  @Override
  public void onNext(InstallSnapshotReplyProto reply) {
    sender.getFollower().updateLastRpcResponseTime();
    replies.add(reply);
  }

  @Override
  public void onError(Throwable failure) {
    ended = String.valueOf(failure.getMessage());
  }

  @Override
  public void onCompleted() {
    ended = "it ended the call";
  }
}
