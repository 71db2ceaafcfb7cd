package org.coaresfs.cli.values;

import java.math.BigDecimal;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A number of bytes, written like 4096, 512M or 1.5GiB. Units are powers of 1024. */
public record Size(long bytes) {
  private static final String UNITS = "KMGTP";
  private static final Pattern FORM =
      Pattern.compile("([0-9]{1,19}(?:\\.[0-9]{1,9})?) ?(?:([KMGTP])(?:I?B)?|B)?");

  public static Size parse(String text) {
    Matcher form = FORM.matcher(text.strip().toUpperCase(Locale.ROOT));
    if (form.matches()) {
      int shift = form.group(2) == null ? 0 : 10 * (UNITS.indexOf(form.group(2)) + 1);
      BigDecimal bytes = new BigDecimal(form.group(1)).multiply(BigDecimal.valueOf(1L << shift));
      if (bytes.toBigInteger().bitLength() < Long.SIZE) {
        return new Size(bytes.longValue());
      }
    }
    throw new IllegalArgumentException(
        "'" + text + "' is not a size; write it like 64K, 512M or 2G");
  }

  @Override
  public String toString() {
    int power = Math.min(UNITS.length(), (63 - Long.numberOfLeadingZeros(bytes | 1)) / 10);
    if (power == 0) {
      return bytes + " B";
    }
    double amount = (double) bytes / (1L << (10 * power));
    return String.format(Locale.ROOT, "%.1f %ciB", amount, UNITS.charAt(power - 1));
  }
}
