package org.coaresfs.namespace.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.coaresfs.namespace.testing.Calls.ACCESS;
import static org.coaresfs.namespace.testing.Calls.DIRECTORY;
import static org.coaresfs.namespace.testing.Calls.FILE;
import static org.coaresfs.namespace.testing.Calls.at;
import static org.coaresfs.namespace.testing.Calls.refusal;

import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.coaresfs.namespace.names.Access;
import org.coaresfs.namespace.names.AttributeUpdate;
import org.coaresfs.namespace.names.Attributes;
import org.coaresfs.namespace.names.Change;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.FileType;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.namespace.names.Limits;
import org.coaresfs.namespace.names.Namespace;
import org.coaresfs.namespace.names.NewInode;
import org.coaresfs.namespace.names.RenameMode;
import org.coaresfs.namespace.names.Times;
import org.coaresfs.namespace.names.XattrMode;
import org.coaresfs.namespace.testing.LocalGroup;
import org.coaresfs.namespace.testing.MemoryStore;
import org.coaresfs.protocol.codec.Bytes;
import org.junit.jupiter.api.Test;

class InodeTest {
  private static final Bytes KEY = Bytes.utf8("user.key");

  private final MemoryStore store = new MemoryStore();
  private final LocalGroup group;
  private final Namespace names;
  private final InodeId file;

  InodeTest() throws IOException {
    group = new LocalGroup(store);
    names = group.client.namespace();
    file = names.create(at("file"), FILE, true).join().subject().id();
  }

  @Test
  void aPlainCreateOfATakenNameGivesItsInodeUnchanged() {
    Attributes before = names.attributes(file).join();

    assertThat(names.create(at("file"), FILE, false).join())
        .isEqualTo(new Change(before, List.of(), false));
  }

  @Test
  void aSetgidDirectoryPassesOnItsGroupAndToDirectoriesItsBit() {
    NewInode shared = NewInode.of(FileType.DIRECTORY, new Access(02770, 0, 50));
    InodeId parent = names.create(at("shared"), shared, true).join().subject().id();

    assertThat(names.create(at(parent, "f"), FILE, true).join().subject().access())
        .isEqualTo(new Access(0755, 1000, 50));
    assertThat(names.create(at(parent, "d"), DIRECTORY, true).join().subject().access())
        .isEqualTo(new Access(02755, 1000, 50));
  }

  @Test
  void symlinksAndDevicesKeepWhatTheyWereMadeWith() {
    Bytes target = Bytes.wrap(new byte[] {'/', (byte) 0xFF, '\n'});
    Attributes link = names.create(at("l"), symlink(target), true).join().subject();
    names.create(at("dev"), new NewInode(FileType.BLOCK_DEVICE, ACCESS, -2, Bytes.EMPTY), true);

    assertThat(link.size()).isEqualTo(3);
    assertThat(names.readLink(link.id()).join()).isEqualTo(target);
    assertThat(names.lookup(at("dev")).join().device()).isEqualTo(-2);
    assertThat(refusal(names.readLink(file))).contains(Errno.EINVAL);
    assertThat(refusal(names.create(at("m"), symlink(Bytes.EMPTY), true))).contains(Errno.ENOENT);
    assertThat(refusal(names.create(at("m"), symlink(Bytes.wrap(new byte[4096])), true)))
        .contains(Errno.ENAMETOOLONG);
  }

  @Test
  void anUpdateSetsOnlyWhatItNamesAndTheChangeTime() {
    group.now = group.now.plusSeconds(1);
    AttributeUpdate update =
        new AttributeUpdate(
            Optional.empty(),
            Optional.of(-2),
            Optional.empty(),
            Optional.of(Instant.MIN),
            Optional.of(Instant.MAX));
    names.update(file, update).join();

    Attributes after = names.attributes(file).join();
    assertThat(after.access()).isEqualTo(new Access(0755, -2, 100));
    assertThat(after.times()).isEqualTo(new Times(Instant.MIN, Instant.MAX, group.now));
  }

  @Test
  void namesThatNoDirectoryCanHoldAreRefused() {
    assertThat(refusal(names.create(at("x".repeat(255)), FILE, true))).isEmpty();
    assertThat(refusal(names.create(at("..."), FILE, true))).isEmpty();
    assertThat(refusal(names.lookup(at("x".repeat(256))))).contains(Errno.ENAMETOOLONG);
    for (String name : List.of(".", "..", "a/b", "a\0b")) {
      assertThat(refusal(names.link(file, at(name)))).as(name).contains(Errno.EINVAL);
    }
  }

  @Test
  void aRenameOverAnUnexpectedInodeChangesNothing() {
    InodeId saved = names.create(at("saved"), FILE, true).join().subject().id();
    Function<InodeId, Optional<Errno>> expecting =
        inode ->
            refusal(names.rename(at("saved"), at("file"), RenameMode.REPLACE, Optional.of(inode)));

    assertThat(expecting.apply(InodeId.NONE)).contains(Errno.ESTALE);
    assertThat(expecting.apply(saved)).contains(Errno.ESTALE);
    assertThat(names.lookup(at("file")).join().id()).isEqualTo(file);
    assertThat(expecting.apply(file)).isEmpty();
    assertThat(names.lookup(at("file")).join().id()).isEqualTo(saved);
  }

  @Test
  void extendedAttributesHonourTheirFlagsAndLimits() {
    Bytes largest = Bytes.wrap(new byte[Limits.XATTR_VALUE_BYTES]);

    assertThat(set(KEY, largest, XattrMode.REPLACE)).contains(Errno.ENODATA);
    assertThat(set(KEY, Bytes.EMPTY, XattrMode.CREATE)).isEmpty();
    assertThat(names.getXattr(file, KEY).join()).isEqualTo(Bytes.EMPTY);
    assertThat(set(KEY, largest, XattrMode.CREATE)).contains(Errno.EEXIST);
    assertThat(set(KEY, largest, XattrMode.REPLACE)).isEmpty();
    assertThat(set(KEY, Bytes.wrap(new byte[65_537]), XattrMode.EITHER)).contains(Errno.E2BIG);
    assertThat(names.getXattr(file, KEY).join()).isEqualTo(largest);
    assertThat(names.removeXattr(file, KEY).join().subject().xattrNames()).isEmpty();
    assertThat(refusal(names.getXattr(file, KEY))).contains(Errno.ENODATA);
    assertThat(refusal(names.removeXattr(file, KEY))).contains(Errno.ENODATA);

    for (int i = 0; i < Limits.XATTRS; i++) {
      assertThat(set(Bytes.utf8("user." + i), KEY, XattrMode.CREATE)).isEmpty();
    }
    assertThat(set(KEY, KEY, XattrMode.EITHER)).contains(Errno.ENOSPC);
  }

  @Test
  void aReclaimedInodeLeavesNoRow() throws IOException {
    set(KEY, KEY, XattrMode.CREATE);
    names.create(at("link"), symlink(KEY), true).join();
    names.unlink(at("file")).join();
    names.unlink(at("link")).join();

    group.pass(Duration.ofHours(2));

    assertThat(store.tables()).isEqualTo("IMV");
    assertThat(refusal(names.attributes(file))).contains(Errno.ESTALE);
  }

  @Test
  void aStateFromANewerReleaseIsRefused() {
    store.rows().put(Table.META.key(0), Bytes.wrap(new byte[] {3}));

    assertThatThrownBy(() -> new NamespaceState(store)).hasMessageContaining("upgrade");
  }

  private Optional<Errno> set(Bytes name, Bytes value, XattrMode mode) {
    return refusal(names.setXattr(file, name, value, mode));
  }

  private static NewInode symlink(Bytes target) {
    return new NewInode(FileType.SYMLINK, ACCESS, 0, target);
  }
}
