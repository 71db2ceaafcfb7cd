package org.coaresfs.compatibility;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Runs on the class path that a dependency on coaresfs-fragmentation gives. Programs were compiled
 * against the lines of released-api.txt, so add to that file and never change a line.
 */
class ReleasedApiTest {
  private static final String TYPE = "type ";

  @Test
  void everyReleasedSignatureIsStillThere() throws IOException, ClassNotFoundException {
    List<String> released;
    try (InputStream list = getClass().getResourceAsStream("released-api.txt")) {
      released = new String(list.readAllBytes(), UTF_8).lines().toList();
    }
    List<String> present = new ArrayList<>();
    for (String line : released) {
      if (line.startsWith(TYPE)) {
        present.add(line);
        present.addAll(signatures(Class.forName(line.substring(TYPE.length()))));
      }
    }
    assertThat(present).containsAll(released);
  }

  private static List<String> signatures(Class<?> type) {
    return Stream.of(
            Stream.of(type.toGenericString()),
            Stream.of(type.getFields()).map(Field::toGenericString),
            Stream.of(type.getConstructors()).map(Constructor::toGenericString),
            Stream.of(type.getMethods()).map(Method::toGenericString))
        .flatMap(lines -> lines)
        .toList();
  }
}
