package org.coaresfs.node.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Optional;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class AdminLinesTest {
  private static final List<String> PIECES =
      List.of(
          "{",
          "}",
          "[",
          "]",
          ",",
          ":",
          "null",
          "true",
          "1",
          "1.5",
          "99999999999999999999",
          "\"",
          "\"nodes\"",
          "\"scheme\"",
          "\"blockSizes\"",
          "\"type\"",
          "\\u",
          "\0");

  @Property(tries = 200)
  void anyTextSurvivesAsOneLine(
      @ForAll List<String> nodes, @ForAll String scheme, @ForAll boolean flag) {
    AdminRequest.Reconfigure request =
        new AdminRequest.Reconfigure(
            nodes, List.of(), List.of(), Optional.of(scheme), flag, false, !flag);
    byte[] line = AdminLines.encode(request);
    assertThat(new String(line, UTF_8)).containsOnlyOnce("\n");
    assertThat(AdminLines.decode(AdminRequest.class, line)).isEqualTo(request);
  }

  @Property(tries = 500)
  void randomBytesAreRefused(@ForAll byte[] line) {
    assertThatThrownBy(() -> AdminLines.decode(AdminRequest.class, line))
        .isInstanceOf(AdminException.class);
  }

  @Property(tries = 3000)
  void aMangledRequestIsRefusedOrUnderstood(@ForAll long seed) {
    Random random = new Random(seed);
    StringBuilder line =
        new StringBuilder(
            new String(
                AdminLines.encode(
                    new AdminRequest.Init(
                        List.of("a:1", "b:2"),
                        "replica:2",
                        Optional.of(new AdminRequest.Sizes(1, 2, 3)))),
                UTF_8));
    for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
      int at = random.nextInt(line.length());
      line.replace(at, at + random.nextInt(8), PIECES.get(random.nextInt(PIECES.size())));
    }
    try {
      AdminRequest request = AdminLines.decode(AdminRequest.class, line.toString().getBytes(UTF_8));
      assertThat(AdminLines.decode(AdminRequest.class, AdminLines.encode((Record) request)))
          .isEqualTo(request);
    } catch (AdminException e) {
      assertThat(e.getMessage()).isNotBlank().doesNotContain("\n");
    }
  }
}
