package dev.secretenv.resolver.dotenv;

import dev.secretenv.resolver.SecretValue;

/**
 * One {@code NAME=value} of a .env file.
 *
 * @param line where it starts, from 1
 * @param optional whether its comment is {@code secretenv:optional}
 */
public record EnvEntry(String name, SecretValue value, Kind kind, boolean optional, int line) {
    /** What the entry asks for. */
    public enum Kind {
        /** Its value, as it stands. */
        TEXT,
        /** {@code NAME=}: the value of a lower layer. */
        INHERIT,
        /** The secret that its value points to, such as {@code op://Prod/Stripe/key}. */
        REFERENCE,
        /** Unquoted SOPS ciphertext, which means nothing outside its vault. */
        CIPHERTEXT
    }

    static Kind kindOf(String value, Quote quote) {
        if (quote == Quote.NONE && value.isEmpty()) {
            return Kind.INHERIT;
        }
        if (quote == Quote.NONE && value.startsWith("ENC[AES256_GCM,")) {
            return Kind.CIPHERTEXT;
        }
        boolean reference = value.startsWith("op://") || value.startsWith("bw://") || value.startsWith("bws://");
        return reference && quote != Quote.SINGLE ? Kind.REFERENCE : Kind.TEXT;
    }
}
