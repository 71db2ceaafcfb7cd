package org.coaresfs.namespace.wire;

import java.time.Instant;
import org.coaresfs.namespace.names.Times;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/**
 * A command, with what it takes to apply it once.
 *
 * @param client drawn at random by each client
 * @param serial counts that client's commands
 * @param floor the client will not send a command below this serial again
 * @param time the client's clock, which the command's times are taken from
 */
public record Submission(long client, long serial, long floor, Instant time, Command command) {
  /** The same request, with a command that is refused for lack of space. */
  public Submission refused() {
    return new Submission(client, serial, floor, time, new Command.NoSpace());
  }

  public static Submission read(Decoder in) {
    return new Submission(
        in.fixed64(),
        in.natural(),
        in.natural(),
        Times.readInstant(in),
        OperationCodec.COMMANDS.read(in));
  }

  public void write(Encoder out) {
    Times.writeInstant(time, out.fixed64(client).varint(serial).varint(floor));
    OperationCodec.COMMANDS.write(command, out);
  }
}
