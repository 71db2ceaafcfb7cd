package org.coaresfs.coares.placement;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.Configuration;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.Scheme;
import org.coaresfs.protocol.codec.Bytes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PlacementTest {
  private static final List<BlockId> BLOCKS =
      IntStream.range(0, 20_000).mapToObj(i -> BlockId.of(Bytes.utf8("block " + i))).toList();

  private static Configuration configuration(int members, String scheme) {
    return new Configuration(
        0,
        IntStream.rangeClosed(1, members)
            .mapToObj(i -> new Member(new NodeId(i), new Address("localhost", i)))
            .toList(),
        Scheme.parse(scheme));
  }

  @ParameterizedTest
  @CsvSource({"replica:3,0.11", "ec:3+2,0.14"})
  void addingOneNodeToNineMovesAboutATenth(String scheme, double most) {
    Configuration before = configuration(9, scheme);
    Configuration after = configuration(10, scheme);
    long moved = 0;
    for (BlockId block : BLOCKS) {
      for (Member member : Placement.group(after, block)) {
        moved +=
            Placement.fragmentOn(after, block, member.id())
                    .equals(Placement.fragmentOn(before, block, member.id()))
                ? 0
                : 1;
      }
    }
    assertThat((double) moved / BLOCKS.size() / after.scheme().n()).isBetween(0.09, most);
  }

  @ParameterizedTest
  @ValueSource(strings = {"replica:3", "ec:3+2"})
  void groupsAreDistinctEvenAndIndifferentToTheOrderOfMembers(String scheme) {
    Configuration configuration = configuration(7, scheme);
    List<Member> reversed = new ArrayList<>(configuration.members());
    Collections.reverse(reversed);
    Map<Member, Integer> load = new HashMap<>();
    for (BlockId block : BLOCKS) {
      List<Member> group = Placement.group(configuration, block);
      assertThat(Set.copyOf(group)).hasSize(configuration.scheme().n());
      assertThat(group)
          .isEqualTo(
              Placement.group(new Configuration(1, reversed, configuration.scheme()), block));
      group.forEach(member -> load.merge(member, 1, Integer::sum));
    }
    assertThat((double) Collections.max(load.values()) / Collections.min(load.values()))
        .isLessThan(1.06);
  }

  @Test
  void placementStaysAsReleased() {
    assertThat(
            Stream.of(
                    Placement.group(configuration(9, "replica:3"), BLOCKS.get(0)),
                    Placement.group(configuration(9, "ec:3+2"), BLOCKS.get(0)),
                    Placement.group(configuration(9, "ec:3+2"), RegisterKey.of(2)))
                .map(
                    group ->
                        group.stream()
                            .map(member -> String.valueOf(member.id().value()))
                            .collect(Collectors.joining())))
        .containsExactly("452", "38754", "15472");
  }
}
