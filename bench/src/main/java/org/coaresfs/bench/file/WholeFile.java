package org.coaresfs.bench.file;

import java.io.IOException;
import org.coaresfs.coares.dap.TaggedValue;
import org.coaresfs.coares.register.CoverableRegister;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.time.Waiter;

/** CoABD, CoARESABD and CoARESEC: the file is the value of one coverable register. */
public final class WholeFile implements SharedFile {
  private final CoverableRegister register;
  private TaggedValue known = TaggedValue.INITIAL;

  public WholeFile(CoverableRegister register) {
    this.register = register;
  }

  @Override
  public Bytes read() throws IOException {
    known = Waiter.BLOCKING.await(register.cvrRead());
    return known.value();
  }

  @Override
  public Bytes base() {
    return known.value();
  }

  @Override
  public boolean update(Bytes content) throws IOException {
    CoverableRegister.Outcome outcome =
        Waiter.BLOCKING.await(register.cvrWrite(known.tag(), content));
    known = outcome.pair();
    return outcome.changed();
  }
}
