package dev.secretenv.resolver.vault.dotsecenv;

import dev.secretenv.resolver.Problem;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.keys.KeyText;
import dev.secretenv.resolver.keys.PgpKeyring;
import dev.secretenv.resolver.pgp.Inflation;
import dev.secretenv.resolver.pgp.PgpMessage;
import dev.secretenv.resolver.pgp.SessionKey;
import dev.secretenv.resolver.vault.Access;
import dev.secretenv.resolver.vault.OpenVault;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** What the user's keys can read of a log. */
final class Reader {
    final Log log;
    final Verifier verifier;
    final PgpKeyring keys;
    private final Map<Entry.Value, SecretValue> plaintexts = new TreeMap<>(Entry::compare);
    private final Inflation inflation;

    Reader(Log log, Access access, PgpKeyring keys) {
        this.log = log;
        this.verifier = new Verifier(log, access.trustedWriters());
        this.keys = keys;
        this.inflation = Inflation.ofFile(log.origin);
    }

    boolean isOurs(String label) {
        return keys.ownFingerprints().contains(verifier.fingerprint(label));
    }

    boolean isForUs(Entry.Value value) {
        return !value.deleted() && value.readers().stream().anyMatch(this::isOurs);
    }

    /** The live values that are for us. */
    List<Entry.Value> readable() {
        return log.live().stream().filter(this::isForUs).toList();
    }

    /** The value as {@code dotsecenv secret get} means it: without the line end that its early versions stored. */
    SecretValue value(Entry.Value value) {
        byte[] bytes = plaintext(value).reveal();
        boolean lineEnd = bytes.length > 0 && bytes[bytes.length - 1] == '\n';
        return SecretValue.of(lineEnd ? Arrays.copyOf(bytes, bytes.length - 1) : bytes);
    }

    /** Exactly what was encrypted, once the entry has proved authentic and its writer trusted. */
    SecretValue plaintext(Entry.Value value) {
        verifier.requireTrusted(value);
        return plaintexts.computeIfAbsent(value, _ -> {
            PgpMessage message = message(value);
            return SecretValue.of(message.decrypt(sessionKey(message), inflation));
        });
    }

    /** A value of ours needs no decrypting. */
    void remember(Entry.Value value, SecretValue plaintext) {
        plaintexts.put(value, plaintext);
    }

    PgpMessage message(Entry.Value value) {
        String origin = "the value of " + Problem.show(value.name()) + " in " + log.origin;
        return PgpMessage.parse(
                origin,
                KeyText.base64(value.message()).orElseThrow(() -> Verifier.tampered(origin + " is not base64")));
    }

    SessionKey sessionKey(PgpMessage message) {
        return keys.sessionKey(message)
                .orElseThrow(() -> keys.failure(new Problem(
                        Reason.NO_MATCHING_KEY,
                        "no key at hand opens " + message.origin() + ", although it lists you",
                        "give your key with all its encryption subkeys")));
    }

    /** Why we cannot have a live value that is not for us. dotsecenv would hand a revoked reader the older one. */
    OpenVault.PerSecret.Withheld withheld(Entry.Value value) {
        keys.requireEveryPlace();
        boolean revoked = log.history(value.name()).stream().anyMatch(this::isForUs);
        if (revoked) {
            verifier.requireTrusted(value);
        } else {
            verifier.requireAuthentic(value);
        }
        String name = Problem.show(value.name());
        return new OpenVault.PerSecret.Withheld(
                new Problem(
                        Reason.NO_MATCHING_KEY,
                        revoked
                                ? "your access to " + name + " in " + log.origin
                                        + " was revoked, and the older value that you could decrypt may be stale"
                                : name + " in " + log.origin + " is not shared with you",
                        "ask someone who can read it to share it with you"),
                revoked);
    }
}
