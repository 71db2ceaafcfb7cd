package org.coaresfs.fuse;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.util.Optional;
import org.coaresfs.filesystem.FileHandle;
import org.junit.jupiter.api.Test;

class FileCallsTest {
  @Test
  void pagesWhoseWriteBackFailedAreNotKept() throws IOException {
    Object full =
        Proxy.newProxyInstance(
            FileHandle.class.getClassLoader(),
            new Class<?>[] {FileHandle.class},
            (self, call, args) -> {
              throw new IOException("no room");
            });
    KernelInode inode = new KernelInode();
    inode.droppedPages(inode.stalePages(5).orElseThrow());
    Adapter mount = Adapter.of(null, null, 1, null);
    long handle =
        mount.descriptors().add(new Descriptor((FileHandle) full, inode, false, Optional.empty()));

    assertThatThrownBy(() -> new FileCalls(mount).writeBack(handle, 0, ByteBuffer.allocate(1)))
        .hasMessage("no room");
    assertThat(inode.stalePages(5)).isPresent();
  }
}
