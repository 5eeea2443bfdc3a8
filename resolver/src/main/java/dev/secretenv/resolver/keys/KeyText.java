package dev.secretenv.resolver.keys;

import dev.secretenv.resolver.SecretValue;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Optional;

/** The plain spellings of a key of 32 bytes. */
public final class KeyText {
    private static final int BASE64_LENGTH = 44;

    private KeyText() {}

    static Optional<SecretValue> hex(String text) {
        return text.length() == 2 * Gcm.KEY_BYTES && isHex(text)
                ? Optional.of(SecretValue.of(HexFormat.of().parseHex(text)))
                : Optional.empty();
    }

    public static boolean isHex(String text) {
        return text.chars().allMatch(HexFormat::isHexDigit);
    }

    static String revealHex(SecretValue key) {
        return HexFormat.of().formatHex(key.reveal());
    }

    /** As xenvsync spells both halves of an X25519 key. */
    public static Optional<byte[]> base64Key(String text) {
        return text.length() == BASE64_LENGTH
                ? base64(text).filter(key -> key.length == Gcm.KEY_BYTES)
                : Optional.empty();
    }

    /** Nothing where the decoder would throw, with a message that quotes its input. */
    public static Optional<byte[]> base64(String text) {
        try {
            return Optional.of(Base64.getDecoder().decode(text));
        } catch (IllegalArgumentException e) {
            return Optional.empty();
        }
    }
}
