package org.coaresfs.coares.block;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Optional;
import org.coaresfs.coares.dap.Fragments;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.Fragment;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.codec.Bytes;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class VerifiedAssemblyTest {
  private static final Bytes VALUE = Bytes.utf8("a value that three does not divide");
  private static final BlockId ID = BlockId.of(VALUE);

  @ParameterizedTest
  @ValueSource(strings = {"replica:3", "ec:3+2"})
  void twoWrongFragmentsAreReadAround(String text) {
    Scheme scheme = Scheme.parse(text);
    List<Fragment> fragments = Fragments.encode(scheme, VALUE);
    Assembly assembly = new VerifiedAssembly(ID);
    for (int position = 0; position < scheme.n(); position++) {
      byte[] data = fragments.get(position).data().toArray();
      data[0] ^= (byte) (position < 2 ? position + 1 : 0);
      assertThat(
              assembly.add(
                  FragmentId.of(ID, scheme, position),
                  new Fragment(VALUE.length(), Bytes.wrap(data))))
          .isEqualTo(position == scheme.n() - 1 ? Optional.of(VALUE) : Optional.empty());
    }
  }
}
