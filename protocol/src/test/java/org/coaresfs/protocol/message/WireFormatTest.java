package org.coaresfs.protocol.message;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.function.Function;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.BlockSizes;
import org.coaresfs.protocol.Fragment;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.Tag;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.VolumeId;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;
import org.coaresfs.protocol.codec.MalformedException;
import org.junit.jupiter.api.Test;

class WireFormatTest {
  private static final Member NODE = new Member(new NodeId(-7), new Address("::1", 7000));
  private static final View VIEW =
      View.first(new VolumeId(3), BlockSizes.DEFAULT, List.of(NODE), Scheme.replica(1))
          .propose(List.of(NODE), Scheme.replica(1));
  private static final RegisterKey KEY = RegisterKey.of(42);
  private static final Tag TAG = new Tag(1, 300, -5);
  private static final Bytes VALUE = Bytes.utf8("value");
  private static final FragmentId ID = new FragmentId(BlockId.of(VALUE), 3, 4);
  private static final Fragment FRAGMENT = new Fragment(15, VALUE);

  private static final List<Request> REQUESTS =
      List.of(
          new Request.Describe(),
          new Request.Learn(VIEW),
          new Request.Space(),
          new Request.ServiceCall(Service.REPAIR, VALUE),
          new Request.GetStrict(9, 1, KEY, TAG, Tag.ZERO),
          new Request.PutStrict(9, KEY, TAG, Tag.ZERO, VALUE),
          new Request.QueryList(9, 1, KEY, TAG),
          new Request.PutElement(9, KEY, TAG, FRAGMENT),
          new Request.MarkComplete(9, KEY, TAG),
          new Request.HaveFragments(9, List.of(ID, ID), true),
          new Request.PutFragment(9, ID, FRAGMENT),
          Request.GetFragment.whole(ID),
          new Request.ListKeys(9, 1, KeyKind.COVERABLE, VALUE, 10));

  private static final List<Reply> REPLIES =
      List.of(
          new Reply.Done(),
          new Reply.Stale(VIEW),
          new Reply.Behind(),
          new Reply.Description(NODE.id(), Optional.of(VIEW)),
          new Reply.SpaceReport(3, 2, 1),
          new Reply.ServiceReply(VALUE),
          new Reply.Refused(TAG),
          new Reply.StrictState(TAG, Optional.of(VALUE)),
          new Reply.Elements(
              List.of(
                  new Reply.Element(TAG, Optional.of(FRAGMENT)),
                  new Reply.Element(TAG, Optional.empty())),
              TAG),
          new Reply.Held(List.of(true, false)),
          new Reply.FragmentData(FRAGMENT),
          new Reply.Missing(),
          new Reply.Keys(List.of(VALUE)));

  @Test
  void everyMessageComesBackAsItWent() {
    for (Request request : REQUESTS) {
      assertThat(Decoder.decode(encode(request, RequestCodec::write), RequestCodec::read))
          .isEqualTo(request);
    }
    for (Reply reply : REPLIES) {
      assertThat(Decoder.decode(encode(reply, ReplyCodec::write), ReplyCodec::read))
          .isEqualTo(reply);
    }
    assertThat(REPLIES).hasSameSizeAs(Reply.class.getPermittedSubclasses());
  }

  @Test
  void layoutStaysAsReleased() {
    assertThat(
            encode(new Request.PutStrict(9, KEY, TAG, Tag.ZERO, VALUE), RequestCodec::write)
                .toHex())
        .isEqualTo(
            "0b"
                + "09"
                + "08000000000000002a"
                + "01ac02fffffffffffffffb"
                + "00000000000000000000"
                + "0576616c7565");
  }

  @Test
  void newerViewFormatIsRefusedClearly() {
    byte[] stored = encode(VIEW, View::write).toArray();
    stored[0]++;
    assertThatThrownBy(() -> Decoder.decode(Bytes.wrap(stored), View::read))
        .isInstanceOf(MalformedException.class)
        .hasMessageContaining("upgrade");
  }

  @Property
  void numbersComeBackAsTheyWent(@ForAll long value) {
    Decoder in =
        new Decoder(
            new Encoder()
                .varint(value)
                .signed(value)
                .fixed64(value)
                .fixed32((int) value)
                .toBytes());
    assertThat(List.of(in.varint(), in.signed(), in.fixed64())).containsOnly(value);
    assertThat(in.fixed32()).isEqualTo((int) value);
  }

  @Property(tries = 5000)
  void damagedMessageIsRefusedOrIsAnotherMessage(@ForAll long seed) {
    Random random = new Random(seed);
    mangle(random, REQUESTS, RequestCodec::write, RequestCodec::read);
    mangle(random, REPLIES, ReplyCodec::write, ReplyCodec::read);
  }

  private static <T> void mangle(
      Random random, List<T> samples, BiConsumer<T, Encoder> writer, Function<Decoder, T> reader) {
    byte[] whole = encode(samples.get(random.nextInt(samples.size())), writer).toArray();
    byte[] bytes =
        random.nextInt(4) == 0 ? Arrays.copyOf(whole, 1 + random.nextInt(whole.length + 8)) : whole;
    for (int flips = random.nextInt(4); flips > 0; flips--) {
      bytes[random.nextInt(bytes.length)] = (byte) (random.nextBoolean() ? 0xFF : random.nextInt());
    }
    try {
      T read = Decoder.decode(Bytes.wrap(bytes), reader);
      assertThat(Decoder.decode(encode(read, writer), reader)).isEqualTo(read);
    } catch (MalformedException e) {
      assertThat(e.getMessage()).isNotBlank();
    }
  }

  private static <T> Bytes encode(T value, BiConsumer<T, Encoder> writer) {
    Encoder out = new Encoder();
    writer.accept(value, out);
    return out.toBytes();
  }
}
