package org.coaresfs.coares.erasure;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class ErasureCodeTest {
  /** Computed apart from both coders, by Lagrange interpolation in GF(2^8) modulo 0x11D. */
  @ParameterizedTest
  @CsvSource({
    "2, 1, 467261676d656e74 6564204152455321 005ee32b132514de",
    "3, 2, 467261676d65 6e7465642041 524553210000 7a4357224d24 63f0edf64c1b",
    "6, 3, 467261 676d65 6e7465 642041 524553 210000 72c679 2ac80a cd7232",
  })
  void storedFragmentsNeverChange(int k, int m, String expected) {
    byte[] value = "Fragmented ARES!".getBytes(US_ASCII);
    for (Coder coder : Coder.values()) {
      byte[][] fragments = ErasureCode.of(k, m, coder).encode(value, 0, value.length);
      assertThat(Arrays.stream(fragments).map(HexFormat.of()::formatHex))
          .containsExactly(expected.split(" "));
    }
  }

  @Property(tries = 150)
  void codersAgreeAndFragmentsDoNotDependOnM(
      @ForAll long seed,
      @ForAll @IntRange(min = 1, max = 12) int k,
      @ForAll @IntRange(max = 7) int m,
      @ForAll @IntRange(max = 400_000) int length) {
    byte[] value = randomBytes(seed, 5 + length + 5);

    byte[][] inJava = ErasureCode.of(k, m, Coder.JAVA).encode(value, 5, length);
    byte[][] wider = ErasureCode.of(k, m + 2, Coder.ISAL).encode(value, 5, length);

    assertThat(Arrays.deepEquals(inJava, Arrays.copyOf(wider, k + m))).isTrue();
    assertThat(ErasureCode.of(k, m).decode(inJava, length))
        .isEqualTo(Arrays.copyOfRange(value, 5, 5 + length));
  }

  @ParameterizedTest
  @EnumSource
  void everyChoiceOfKFragmentsGivesTheValue(Coder coder) {
    ErasureCode code = ErasureCode.of(4, 3, coder);
    for (int length : new int[] {0, 1, 5, 255, 256, 100_003}) {
      byte[] value = randomBytes(length, length);
      byte[][] fragments = code.encode(value, 0, length);
      for (int kept = 0; kept < 1 << 7; kept++) {
        if (Integer.bitCount(kept) >= 4) {
          assertThat(code.decode(keep(fragments, kept), length)).isEqualTo(value);
        }
      }
    }
  }

  @Test
  void refusesTooFewOrMisshapenFragments() {
    ErasureCode code = ErasureCode.of(3, 2);
    byte[][] fragments = code.encode(new byte[30], 0, 30);

    assertThatIllegalArgumentException()
        .isThrownBy(() -> code.decode(keep(fragments, 0b10001), 30))
        .withMessageContaining("only 2 are present");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> code.decode(fragments, 33))
        .withMessageContaining("10 bytes instead of 11");
  }

  @Test
  void refusesImpossibleCodes() {
    assertThatIllegalArgumentException().isThrownBy(() -> ErasureCode.of(0, 2));
    assertThatIllegalArgumentException().isThrownBy(() -> ErasureCode.of(200, 57));
  }

  private static byte[][] keep(byte[][] fragments, int mask) {
    byte[][] kept = new byte[fragments.length][];
    Arrays.setAll(kept, i -> (mask >> i & 1) == 1 ? fragments[i] : null);
    return kept;
  }

  private static byte[] randomBytes(long seed, int length) {
    byte[] data = new byte[length];
    new Random(seed).nextBytes(data);
    return data;
  }
}
