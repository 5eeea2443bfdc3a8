package dev.secretenv.resolver.vault.dotsecenv;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoField;
import java.util.HexFormat;
import java.util.Locale;
import org.bouncycastle.crypto.Digest;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.digests.SHA512Digest;

/**
 * When an entry was written and by whom, with the proof of it.
 *
 * @param addedAt the time as it is spelled, and hashed
 * @param signedBy the label of an identity
 */
record Stamp(Instant time, String addedAt, String signedBy, String hash, String signature) {
    private static final DateTimeFormatter AS_GO_SPELLS_IT = new DateTimeFormatterBuilder()
            .appendPattern("uuuu-MM-dd'T'HH:mm:ss")
            .appendFraction(ChronoField.NANO_OF_SECOND, 0, 9, true)
            .appendLiteral('Z')
            .toFormatter(Locale.ROOT)
            .withZone(ZoneOffset.UTC);

    static Stamp read(Json data) throws IOException {
        String addedAt = data.text("added_at");
        try {
            return new Stamp(
                    OffsetDateTime.parse(addedAt).toInstant(),
                    addedAt,
                    data.text("signed_by"),
                    data.text("hash"),
                    data.text("signature"));
        } catch (DateTimeParseException e) {
            throw new IOException("the time is malformed");
        }
    }

    static Stamp unsigned(Instant time, String signedBy) {
        return new Stamp(time, spell(time), signedBy, "", "");
    }

    Stamp signed(String newHash, String newSignature) {
        return new Stamp(time, addedAt, signedBy, newHash, newSignature);
    }

    /** dotsecenv hashes a time as it would spell it, so no other spelling will do. */
    static String spell(Instant time) {
        return AS_GO_SPELLS_IT.format(time);
    }

    /** {@code bits} is the size of a key, which decides the algorithm. */
    static String hashOf(String text, int bits) {
        Digest digest = bits >= 256 ? new SHA512Digest() : new SHA256Digest();
        byte[] bytes = text.getBytes(UTF_8);
        digest.update(bytes, 0, bytes.length);
        byte[] hash = new byte[digest.getDigestSize()];
        digest.doFinal(hash, 0);
        return HexFormat.of().formatHex(hash);
    }
}
