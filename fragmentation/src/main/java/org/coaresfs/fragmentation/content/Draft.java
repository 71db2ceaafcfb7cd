package org.coaresfs.fragmentation.content;

import java.io.IOException;
import java.nio.ByteBuffer;

/**
 * Content that is cut, stored and held like a file's, but never committed. Its memory is bounded.
 * Thread-safe.
 */
public interface Draft extends AutoCloseable {
  /** Writes at the end. It copies and consumes the buffer's remaining bytes. */
  void append(ByteBuffer data) throws IOException;

  /** A number that grows with every change. It is 0 for a draft that nobody has changed. */
  long changeCount();

  /**
   * The content so far, once its blocks are stored. They stay held until the draft is closed, and
   * the draft can be changed further. The last extent may be inline. It fails for good once a
   * writer has lost a lock that it {@linkplain FileContent#relyOn relied on}.
   */
  FileVersion version() throws IOException;

  /** Fails if a writer of the last {@link #version} has lost a lock by now. */
  void checkLocks() throws IOException;

  /**
   * For a draft from {@link FileContent#divert}: with false the file has its own content again,
   * while the draft keeps its bytes; with true this draft stands in for it once more, in place of
   * any other.
   */
  void setDiverting(boolean diverting);

  /**
   * For a draft from {@link FileContent#divert} that cannot be committed. It becomes the file's
   * {@linkplain FileContent#lastLoss loss}, and is {@linkplain ContentStore#onSetAside set aside}
   * unless a writer has lost a lock. It calls no node. Only {@link #close} may follow.
   */
  void giveUp();

  /** Lets the blocks go. */
  @Override
  void close();
}
