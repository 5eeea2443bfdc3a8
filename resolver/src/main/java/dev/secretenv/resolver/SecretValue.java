package dev.secretenv.resolver;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Bytes that must not be printed by accident. Every way out is named {@code reveal…}, so one search lists them all.
 * This is no protection against a heap dump.
 */
public final class SecretValue {
    public static final SecretValue EMPTY = new SecretValue(new byte[0]);

    /** The null of a YAML or JSON vault. It is empty wherever there is no such thing as null. */
    public static final SecretValue NULL = new SecretValue(new byte[0]);

    private final byte[] bytes;

    private SecretValue(byte[] bytes) {
        this.bytes = bytes;
    }

    public static SecretValue of(byte[] bytes) {
        return new SecretValue(bytes.clone());
    }

    public static SecretValue of(String text) {
        return new SecretValue(text.getBytes(UTF_8));
    }

    /** What {@code echo} or an editor adds to the end is no part of a value or a passphrase. */
    public static SecretValue withoutFinalLineEnd(byte[] bytes) {
        int end = bytes.length;
        if (end > 0 && bytes[end - 1] == '\n') {
            end -= end > 1 && bytes[end - 2] == '\r' ? 2 : 1;
        }
        return new SecretValue(Arrays.copyOf(bytes, end));
    }

    /** A copy, which the caller owns. */
    public byte[] reveal() {
        return bytes.clone();
    }

    /** The value as text, or nothing if it is not UTF-8. It is never repaired. */
    public Optional<String> revealText() {
        try {
            return Optional.of(UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString());
        } catch (CharacterCodingException e) {
            return Optional.empty();
        }
    }

    public int length() {
        return bytes.length;
    }

    public boolean isEmpty() {
        return bytes.length == 0;
    }

    @SuppressWarnings("ReferenceEquality") // Only its identity tells null from empty.
    public boolean isNull() {
        return this == NULL;
    }

    public boolean holdsNul() {
        for (byte b : bytes) {
            if (b == 0) {
                return true;
            }
        }
        return false;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof SecretValue that
                && isNull() == that.isNull()
                && MessageDigest.isEqual(bytes, that.bytes);
    }

    /** Constant, because a hash of the content would help someone to guess it. */
    @Override
    public int hashCode() {
        return 0;
    }

    @Override
    public String toString() {
        return "<redacted>";
    }
}
