package org.coaresfs.node.collection;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Optional;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.MalformedException;
import org.junit.jupiter.api.Test;

class MessageCodecTest {
  private static final Optional<FragmentId> FRAGMENT =
      Optional.of(new FragmentId(BlockId.of(Bytes.EMPTY), 3, 4));
  private static final Bytes KEY = RegisterKey.of(7).bytes();
  private static final List<Message> SAMPLES =
      List.of(
          new Message.Probe(-5),
          new Message.Working(-5, 3),
          new Message.ReadRoots(9, KEY, 100),
          new Message.Forget(List.of(1L, Long.MAX_VALUE)),
          new Message.Sweep(9, FRAGMENT, Long.MAX_VALUE, List.of(3L, 4L), 100),
          new Message.Finish(3),
          new Message.Occupied(true),
          new Message.Roots(List.of(new Message.Root(7, Bytes.utf8("root"))), Optional.of(KEY)),
          new Message.Swept(2, 300, Bytes.utf8("bits"), FRAGMENT),
          new Message.Name(List.of(3L, 4L)),
          new Message.Named(List.of(BlockId.of(KEY))),
          new Message.ReadSizedRoots(new Message.ReadRoots(9, KEY, 100)),
          new Message.SizedRoots(
              new Message.Roots(List.of(new Message.Root(7, Bytes.EMPTY)), Optional.empty()),
              List.of(4000)),
          new Message.Overtaken(),
          new Message.Done());

  @Test
  void everyMessageSurvivesTheWire() {
    assertThat(SAMPLES).hasSameSizeAs(Message.class.getPermittedSubclasses());
    assertThat(SAMPLES.stream().map(MessageCodec::encode).map(MessageCodec::decode))
        .isEqualTo(SAMPLES);
  }

  @Test
  void aNewerFormatIsRefused() {
    byte[] bytes = MessageCodec.encode(new Message.Done()).toArray();
    bytes[0]++;
    assertThatThrownBy(() -> MessageCodec.decode(Bytes.wrap(bytes)))
        .isInstanceOf(MalformedException.class)
        .hasMessageContaining("collection message");
  }

  @Property(tries = 3000)
  void damagedBytesAreMalformedOrAnotherValidMessage(
      @ForAll int sample, @ForAll int position, @ForAll byte value, @ForAll boolean cut) {
    byte[] bytes =
        MessageCodec.encode(SAMPLES.get(Math.floorMod(sample, SAMPLES.size()))).toArray();
    int at = Math.floorMod(position, bytes.length);
    bytes[at] = value;
    try {
      Message message = MessageCodec.decode(Bytes.wrap(bytes, 0, cut ? at + 1 : bytes.length));
      assertThat(MessageCodec.decode(MessageCodec.encode(message))).isEqualTo(message);
    } catch (MalformedException e) {
      assertThat(e).message().isNotBlank();
    }
  }
}
