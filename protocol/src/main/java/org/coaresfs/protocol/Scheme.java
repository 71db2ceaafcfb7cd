package org.coaresfs.protocol;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/**
 * How a value is spread over {@code n} nodes, any {@code k} of which give it back. Replication is
 * the case {@code k = 1} and runs ABD-DAP; every other scheme runs EC-DAPopt.
 */
public record Scheme(int n, int k) {
  /** The most nodes that one value may be spread over. */
  public static final int MAX_WIDTH = 32;

  private static final Pattern TEXT =
      Pattern.compile("replica:(\\d{1,4})|ec:(\\d{1,4})\\+(\\d{1,4})");

  public Scheme {
    if (n < 1 || n > MAX_WIDTH) {
      throw new IllegalArgumentException(
          "a scheme cannot span " + n + " nodes; use 1 to " + MAX_WIDTH);
    }
    if (k < 1 || (k > 1 && k >= n)) {
      throw impossibleCode(k, n - k);
    }
  }

  public static Scheme replica(int copies) {
    return new Scheme(copies, 1);
  }

  public static Scheme erasureCoded(int data, int parity) {
    if (data < 2 || parity < 1) {
      throw impossibleCode(data, parity);
    }
    return new Scheme(data + parity, data);
  }

  /** Reads {@code replica:N} or {@code ec:K+M}. */
  public static Scheme parse(String text) {
    Matcher parts = TEXT.matcher(text.strip().toLowerCase(Locale.ROOT));
    if (!parts.matches()) {
      throw new IllegalArgumentException(
          "'" + text + "' is not a scheme; write replica:N or ec:K+M, such as replica:3 or ec:3+2");
    }
    return parts.group(1) != null
        ? replica(Integer.parseInt(parts.group(1)))
        : erasureCoded(Integer.parseInt(parts.group(2)), Integer.parseInt(parts.group(3)));
  }

  private static IllegalArgumentException impossibleCode(int data, int parity) {
    return new IllegalArgumentException(
        "ec:%d+%d is impossible; use at least 2 data and 1 parity fragment, or replica:N"
            .formatted(data, parity));
  }

  public boolean isReplicated() {
    return k == 1;
  }

  /** The quorum of strict registers, which are replicated under every scheme. */
  public int majority() {
    return n / 2 + 1;
  }

  /** The DAP's quorum, ceil((n + k) / 2): any two share k nodes. */
  public int quorum() {
    return (n + k + 1) / 2;
  }

  /** How many nodes may be down while writing goes on. */
  public int writeTolerance() {
    return n - quorum();
  }

  /** How many nodes may be lost while fully repaired files stay readable. */
  public int readTolerance() {
    return Math.min(n - k, n - majority());
  }

  public static Scheme read(Decoder in) {
    return new Scheme(in.u8(), in.u8());
  }

  public void write(Encoder out) {
    out.u8(n).u8(k);
  }

  @Override
  public String toString() {
    return isReplicated() ? "replica:" + n : "ec:" + k + "+" + (n - k);
  }
}
