package org.coaresfs.coares.register;

import java.io.IOException;
import org.coaresfs.protocol.RegisterKey;

/**
 * So many others have written since that the register no longer tells whether a commit was applied.
 * It will not be applied in future.
 */
public final class OutcomeUnknownException extends IOException {
  OutcomeUnknownException(RegisterKey key) {
    super(
        "too many other writers followed to tell whether a commit to register "
            + key
            + " took effect");
  }
}
