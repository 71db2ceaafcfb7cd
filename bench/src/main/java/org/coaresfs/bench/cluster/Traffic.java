package org.coaresfs.bench.cluster;

import java.util.concurrent.atomic.LongAdder;
import org.coaresfs.protocol.Fragment;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Encoder;
import org.coaresfs.protocol.message.Reply;
import org.coaresfs.protocol.message.ReplyCodec;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.message.RequestCodec;

/**
 * Counts the encoded bytes of requests and replies, without frame and TCP headers. Fragments are
 * counted apart from their messages, which spares copying them. Thread-safe.
 */
public final class Traffic {
  private static final Fragment HOLLOW = new Fragment(0, Bytes.EMPTY);

  private final LongAdder sent = new LongAdder();
  private final LongAdder received = new LongAdder();

  public long sentBytes() {
    return sent.sum();
  }

  public long receivedBytes() {
    return received.sum();
  }

  void count(Request request) {
    Request rest = request;
    if (request instanceof Request.PutElement put) {
      rest =
          new Request.PutElement(put.revision(), put.key(), put.tag(), take(put.element(), sent));
    } else if (request instanceof Request.PutFragment put) {
      rest = new Request.PutFragment(put.revision(), put.id(), take(put.fragment(), sent));
    }
    Encoder out = new Encoder();
    RequestCodec.write(rest, out);
    sent.add(out.size());
  }

  void count(Reply reply) {
    Reply rest = reply;
    if (reply instanceof Reply.Elements list) {
      rest = new Reply.Elements(list.elements().stream().map(this::take).toList(), list.dropped());
    } else if (reply instanceof Reply.FragmentData data) {
      rest = new Reply.FragmentData(take(data.fragment(), received));
    }
    Encoder out = new Encoder();
    ReplyCodec.write(rest, out);
    received.add(out.size());
  }

  private Reply.Element take(Reply.Element entry) {
    return new Reply.Element(entry.tag(), entry.element().map(coded -> take(coded, received)));
  }

  private static Fragment take(Fragment fragment, LongAdder total) {
    total.add(fragment.data().length());
    return HOLLOW;
  }
}
