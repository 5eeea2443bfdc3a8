package dev.secretenv.resolver.vault.sops;

import dev.secretenv.resolver.SecretValue;
import java.math.BigDecimal;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A scalar as the file holds it: ciphertext, or a value in clear.
 *
 * @param text the form that the MAC takes, such as {@code True} or {@code 0.0000001}
 * @param spelling how the file wrote it, kept so that rewriting the file does not change the line
 */
record Leaf(Type type, String text, @Nullable String spelling) implements Node {
    static final Leaf NULL = new Leaf(Type.NULL, "", null);

    enum Type {
        STR,
        INT,
        FLOAT,
        BOOL,
        TIME,
        NULL;

        String tag() {
            return name().toLowerCase(Locale.ROOT);
        }

        /** The value that a user sees for a plaintext of this type. */
        SecretValue present(byte[] plaintext) {
            SecretValue value = this == NULL ? SecretValue.NULL : SecretValue.of(plaintext);
            if (this == BOOL && (value.equals(SecretValue.of("True")) || value.equals(SecretValue.of("False")))) {
                return SecretValue.of(Boolean.toString(plaintext[0] == 'T'));
            }
            return value;
        }
    }

    static Leaf of(String text) {
        return new Leaf(Type.STR, text, null);
    }

    static Leaf of(boolean value) {
        return new Leaf(Type.BOOL, value ? "True" : "False", Boolean.toString(value));
    }

    static Leaf of(long value) {
        return new Leaf(Type.INT, Long.toString(value), Long.toString(value));
    }

    /** As Go prints it: the shortest digits that read back the same, and never an exponent. */
    static Leaf of(double value) {
        String text;
        if (Double.isInfinite(value)) {
            text = value > 0 ? "+Inf" : "-Inf";
        } else if (Double.isNaN(value)) {
            text = "NaN";
        } else if (value == 0) {
            text = 1 / value < 0 ? "-0" : "0";
        } else {
            text = BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
        }
        return new Leaf(Type.FLOAT, text, text);
    }

    Leaf spelled(@Nullable String asWritten) {
        return new Leaf(type, text, asWritten);
    }

    /** For a setting, where a number or a date is only ever meant as the text that was typed. */
    String asWritten() {
        return type == Type.STR || type == Type.NULL || spelling == null ? text : spelling;
    }

    @Override
    public String toString() {
        return "<" + type.tag() + ">";
    }
}
