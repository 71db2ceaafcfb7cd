package org.coaresfs.consensus.ratis;

import java.io.IOException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.apache.ratis.proto.grpc.RaftServerProtocolServiceGrpc;
import org.apache.ratis.thirdparty.io.grpc.ForwardingServerCall.SimpleForwardingServerCall;
import org.apache.ratis.thirdparty.io.grpc.ForwardingServerCallListener.SimpleForwardingServerCallListener;
import org.apache.ratis.thirdparty.io.grpc.Metadata;
import org.apache.ratis.thirdparty.io.grpc.ServerCall;
import org.apache.ratis.thirdparty.io.grpc.ServerCallHandler;
import org.apache.ratis.thirdparty.io.grpc.ServerInterceptor;
import org.apache.ratis.thirdparty.io.grpc.Status;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * Stands between the other voters and Ratis. It lets a {@link Conduct} refuse their requests and
 * look at the replies, and has Ratis serve one request at a time: Ratis checks an append and stores
 * it in two steps, between which a vote or another leader's append must not come. Thread-safe.
 */
final class Gate implements ServerInterceptor {
  /** Why a request is not served. The caller tries again. */
  static final class Refusal extends Exception {
    Refusal(String why) {
      super(why, null, false, false);
    }
  }

  private interface Step {
    void run() throws IOException, Refusal;
  }

  private static final Logger LOG = LoggerFactory.getLogger(Gate.class);

  private final Lock turn = new ReentrantLock();
  private final DiskWatch disk;
  private volatile @Nullable Conduct conduct;

  Gate(DiskWatch disk) {
    this.disk = disk;
  }

  /** Until then, everything is refused. */
  void open(Conduct started) {
    conduct = started;
  }

  @Override
  public <Q, A> ServerCall.Listener<Q> interceptCall(
      ServerCall<Q, A> call, Metadata headers, ServerCallHandler<Q, A> next) {
    if (!RaftServerProtocolServiceGrpc.SERVICE_NAME.equals(
        call.getMethodDescriptor().getServiceName())) {
      return next.startCall(call, headers);
    }
    Conduct rules = conduct;
    if (rules == null) {
      call.close(Status.UNAVAILABLE.withDescription("it is starting"), new Metadata());
      return new ServerCall.Listener<>() {};
    }
    Replies<Q, A> replies = new Replies<>(call, rules);
    return new Requests<>(next.startCall(replies, headers), replies, rules);
  }

  /** One call's requests. gRPC hands them over one at a time. */
  private final class Requests<Q> extends SimpleForwardingServerCallListener<Q> {
    private final Replies<Q, ?> replies;
    private final Conduct rules;
    private @Nullable Q only;
    private boolean refused;

    Requests(ServerCall.Listener<Q> ratis, Replies<Q, ?> replies, Conduct rules) {
      super(ratis);
      this.replies = replies;
      this.rules = rules;
    }

    @Override
    public void onMessage(Q request) {
      if (replies.getMethodDescriptor().getType().clientSendsOneMessage()) {
        // It is served when the caller has closed its side.
        only = request;
        super.onMessage(request);
      } else {
        serve(request, () -> super.onMessage(request));
      }
    }

    @Override
    public void onHalfClose() {
      if (only != null) {
        serve(only, super::onHalfClose);
      } else if (!refused) {
        super.onHalfClose();
      }
    }

    private void serve(Q request, Runnable ratis) {
      try {
        // After one failed chunk, another would leave Ratis unable to stand for election.
        if (!replies.isClosed()) {
          inTurn(
              () -> {
                rules.admit(request);
                ratis.run();
                rules.served(request);
              });
        }
      } catch (Refusal | IOException e) {
        LOG.atLevel(e instanceof Refusal ? Level.DEBUG : Level.WARN)
            .log("Refusing a voter's request: {}", e.getMessage());
        refused = true;
        replies.refuse(e);
      }
    }
  }

  private void inTurn(Step step) throws IOException, Refusal {
    try {
      if (!turn.tryLock(DiskWatch.LONGEST_SYNC.toMillis(), TimeUnit.MILLISECONDS)) {
        throw new Refusal("an earlier request is waiting for its disk");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new Refusal("it is stopping");
    }
    try {
      disk.serving(true);
      step.run();
    } finally {
      disk.serving(false);
      turn.unlock();
    }
  }

  /** One call's replies. A refusal may end it while Ratis replies; this guards that. */
  private static final class Replies<Q, A> extends SimpleForwardingServerCall<Q, A> {
    private final Conduct rules;
    private boolean closed;

    Replies(ServerCall<Q, A> call, Conduct rules) {
      super(call);
      this.rules = rules;
    }

    @Override
    public synchronized void sendHeaders(Metadata headers) {
      if (!closed) {
        super.sendHeaders(headers);
      }
    }

    @Override
    @SuppressWarnings("unchecked") // A reply stays of its type.
    public void sendMessage(A reply) {
      try {
        send((A) rules.secure(reply));
      } catch (Refusal | IOException e) {
        LOG.info("Withholding a reply to a voter: {}", e.getMessage());
        refuse(e);
      }
    }

    private synchronized void send(A reply) {
      if (!closed) {
        super.sendMessage(reply);
      }
    }

    synchronized boolean isClosed() {
      return closed;
    }

    void refuse(Exception why) {
      close(Status.UNAVAILABLE.withDescription(why.getMessage()), new Metadata());
    }

    @Override
    public synchronized void close(Status status, Metadata trailers) {
      if (!closed) {
        closed = true;
        super.close(status, trailers);
      }
    }
  }
}
