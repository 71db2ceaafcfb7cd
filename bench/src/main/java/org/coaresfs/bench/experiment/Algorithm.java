package org.coaresfs.bench.experiment;

import java.util.Arrays;
import java.util.List;
import org.coaresfs.coares.register.CoverableRegister.Form;

/** The systems that are compared: the paper's six, two of them also on EC-DAP, and the product. */
public enum Algorithm {
  CO_ABD("CoABD", Shape.WHOLE, false, Form.LEAN),
  CO_ABD_F("CoABDF", Shape.LINKED, false, Form.LEAN),
  CO_ARES_ABD("CoARESABD", Shape.WHOLE, false, new Form(true, true)),
  CO_ARES_ABD_F("CoARESABDF", Shape.LINKED, false, new Form(true, true)),
  CO_ARES_EC("CoARESEC", Shape.WHOLE, true, new Form(true, true)),
  CO_ARES_EC_F("CoARESECF", Shape.LINKED, true, new Form(true, true)),
  CO_ARES_EC_UNOPTIMIZED("CoARESEC-ECDAP", Shape.WHOLE, true, new Form(true, false)),
  CO_ARES_EC_F_UNOPTIMIZED("CoARESECF-ECDAP", Shape.LINKED, true, new Form(true, false)),
  PRODUCT("CoaresFS", Shape.INDEXED, true, Form.LEAN);

  /** How a file is laid over registers. */
  public enum Shape {
    WHOLE,
    LINKED,
    INDEXED
  }

  private final String label;
  private final Shape shape;
  private final boolean erasureCoded;

  @SuppressWarnings("ImmutableEnumChecker") // A record of two booleans.
  private final Form form;

  Algorithm(String label, Shape shape, boolean erasureCoded, Form form) {
    this.label = label;
    this.shape = shape;
    this.erasureCoded = erasureCoded;
    this.form = form;
  }

  public static Algorithm parse(String text) {
    return Arrays.stream(values())
        .filter(each -> each.label.equalsIgnoreCase(text.strip()))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "'" + text + "' is no algorithm; choose from " + List.of(values())));
  }

  public Shape shape() {
    return shape;
  }

  boolean isErasureCoded() {
    return erasureCoded;
  }

  Form form() {
    return form;
  }

  @Override
  public String toString() {
    return label;
  }
}
