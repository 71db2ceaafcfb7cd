package org.coaresfs.fuse;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import org.coaresfs.fuse.KernelNames.Name;
import org.coaresfs.fuse.lowlevel.KernelCaches;
import org.coaresfs.protocol.codec.Bytes;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** On a kernel that lets go of an inode only by name, which the mounting tests may not have. */
class RemovalWatchTest {
  private static final Name ONE = new Name(1, Bytes.utf8("one"));
  private static final Name TWO = new Name(1, Bytes.utf8("two"));

  private final OldKernel kernel = new OldKernel();
  private final RemovalWatch watch = new RemovalWatch(kernel, new KernelInodes(1));

  @AfterEach
  void stop() {
    watch.close();
  }

  @Test
  void aFileThatIsOnlyCachedIsNotInUse() {
    lookUp(ONE, 7);
    lookUp(TWO, 7);

    assertThat(watch.isInUse(7)).isFalse();
    assertThat(kernel.holds(7)).isFalse();
  }

  @Test
  void aBoundFileIsInUseUntilItIsUnbound() {
    lookUp(ONE, 7);
    kernel.bound.add(7L);
    assertThat(watch.isInUse(7)).isTrue();
    assertThat(watch.isInUse(7)).isTrue();

    kernel.bound.clear();
    assertThat(watch.isInUse(7)).isFalse();
  }

  @Test
  void aNameThatHasGoneToAnotherFileIsLeftAlone() {
    lookUp(ONE, 7);
    kernel.bound.add(7L);
    lookUp(ONE, 8);

    assertThat(watch.isInUse(7)).isTrue();
    assertThat(kernel.names).containsEntry(ONE, 8L);
  }

  @Test
  void namesFollowAnExchange() {
    lookUp(ONE, 7);
    lookUp(TWO, 8);
    kernel.names.putAll(Map.of(ONE, 8L, TWO, 7L));
    watch.renamed(ONE, TWO, 7, true);

    assertThat(watch.isInUse(7)).isFalse();
    assertThat(kernel.names).containsOnlyKeys(ONE);
    assertThat(watch.isInUse(8)).isFalse();
  }

  @Test
  void aFileWhoseNameHadToMakeRoomDoesNotKeepItsSpace() {
    lookUp(ONE, 7);
    for (int i = 0; i < KernelNames.MAX_NAMES; i++) {
      watch.named(10 + i, ONE.name(), 10 + i);
    }

    assertThat(watch.isInUse(7)).isFalse();
    assertThat(kernel.holds(7)).isTrue();
  }

  private void lookUp(Name name, long inode) {
    kernel.names.put(name, inode);
    watch.named(name.directory(), name.name(), inode);
  }

  private static final class OldKernel implements KernelCaches {
    private final Map<Name, Long> names = new HashMap<>();
    private final Set<Long> bound = new HashSet<>();

    @Override
    public boolean holds(long inode) {
      return bound.contains(inode) || names.containsValue(inode);
    }

    @Override
    public void dropName(long directory, Bytes name) {
      names.remove(new Name(directory, name));
    }

    @Override
    public boolean prunes() {
      return false;
    }

    @Override
    public void prune(long inode) {
      throw new UnsupportedOperationException();
    }

    @Override
    public boolean awaitsWriteBacks() {
      return false;
    }

    @Override
    public OptionalInt unanswered() {
      return OptionalInt.empty();
    }

    @Override
    public void dropAttributes(long inode) {}

    @Override
    public void dropPages(long inode, long offset, long length) {}

    @Override
    public boolean flushesBeforeDirectWrites() {
      return false;
    }
  }
}
