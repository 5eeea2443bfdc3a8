package dev.secretenv.resolver.vault.dotsecenv;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.keys.PgpKeyring;
import dev.secretenv.resolver.pgp.KeyPacket;
import dev.secretenv.resolver.pgp.KeyStrength;
import dev.secretenv.resolver.pgp.PgpArmor;
import dev.secretenv.resolver.pgp.PgpCertificate;
import dev.secretenv.resolver.pgp.PgpMessage;
import dev.secretenv.resolver.pgp.SessionKey;
import dev.secretenv.resolver.vault.Content;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Stream;

/** Appends entries to a log, signed by the user. */
final class Writer {
    private final Reader reader;
    private final Log log;
    private final Verifier verifier;
    private final PgpKeyring keys;
    private final String fingerprint;
    private final String label;
    private final Map<String, PgpCertificate> enrolled = new HashMap<>();
    private final List<Entry> written = new ArrayList<>();
    private boolean ownKeyTried;

    Writer(Reader reader, String fingerprint) {
        this.reader = reader;
        this.log = reader.log;
        this.verifier = reader.verifier;
        this.keys = reader.keys;
        this.fingerprint = fingerprint;
        this.label = verifier.label(fingerprint);
        if (!verifier.trusts(fingerprint)) {
            throw new ProblemException(
                    Reason.INVALID_SETTINGS,
                    "your key " + fingerprint + " is not a trusted writer of " + log.origin,
                    "add it to the trusted writers, or have one of them make the change");
        }
        enrol(label);
    }

    /** Signs with the user's key that has the closest tie to the vault, and a trusted one if there is any. */
    static Writer of(Reader reader) {
        return new Writer(
                reader,
                Stream.concat(reader.log.team().stream(), reader.log.identities().keySet().stream())
                        .filter(reader::isOurs)
                        .map(reader.verifier::fingerprint)
                        .min(Comparator.comparing(each -> !reader.verifier.trusts(each)))
                        .orElseGet(() -> reader.keys.user(reader.log.origin)));
    }

    /** Ours. */
    String label() {
        return label;
    }

    /**
     * The key to encrypt for, once the log has its identity. dotsecenv never updates one, so a key would be lost to the vault once it
     * expired. If the copy at hand has been renewed, revoked or given new subkeys, the entry is replaced.
     */
    PgpCertificate enrol(String who) {
        return enrolled.computeIfAbsent(who, _ -> log.identities().containsKey(who) ? refresh(who) : introduce(who));
    }

    private PgpCertificate introduce(String who) {
        PgpCertificate certificate = keys.require(PgpKeyring.recipient(who));
        if (!certificate.canEncrypt()) {
            throw certificate.cannotEncrypt();
        }
        identity(who, certificate);
        return certificate;
    }

    private PgpCertificate refresh(String who) {
        verifier.requireAuthentic(verifier.identity(who));
        PgpCertificate stored = verifier.certificate(who);
        PgpCertificate known =
                keys.certificate(stored.fingerprint()).map(stored::updatedBy).orElse(stored);
        // A revocation can void what the key has signed, and then nobody could read the vault to mend it.
        if (!known.worksLike(stored)
                && log.entries().stream()
                        .map(Entry::stamp)
                        .filter(stamp -> stamp.signedBy().equals(who))
                        .allMatch(stamp -> Verifier.isSigned(stamp, known))) {
            identity(who, known);
        }
        return known;
    }

    /** Writes an identity anew, so that it no longer rests on whoever added it. */
    void vouchFor(String who) {
        verifier.requireAuthentic(verifier.identity(who));
        identity(who, verifier.certificate(who));
    }

    private void identity(String who, PgpCertificate certificate) {
        KeyStrength strength = certificate
                .strength()
                .orElseThrow(() -> new ProblemException(
                        Reason.INVALID_KEY,
                        "dotsecenv has no name for the kind of key that " + certificate.fingerprint() + " is",
                        "use an RSA, NIST or Ed25519 key"));
        append(stamp -> new Entry.Identity(
                stamp,
                who,
                strength,
                Stamp.spell(certificate.created()),
                certificate.expires().map(Stamp::spell).orElse(""),
                Base64.getEncoder().encodeToString(certificate.encoded()),
                certificate.userId()));
    }

    void value(String name, Collection<String> readers, SecretValue plaintext) {
        List<String> sorted = List.copyOf(new TreeSet<>(readers));
        SessionKey key = SessionKey.generate();
        List<KeyPacket> packets =
                sorted.stream().map(each -> KeyPacket.of(enrol(each), key)).toList();
        String armored = PgpArmor.encode(PgpMessage.write(packets, key, plaintext.reveal()));
        String message = Base64.getEncoder().encodeToString(armored.getBytes(US_ASCII));
        if (!log.secrets().containsKey(name)) {
            append(stamp -> new Entry.Secret(stamp, name));
        }
        Entry.Value value = append(stamp -> new Entry.Value(stamp, name, sorted, message, false));

        // Once is enough to show that our key opens what we write, and a card may want a touch each time.
        PgpMessage back = reader.message(value);
        boolean tryOwnKey = !ownKeyTried && reader.isForUs(value);
        ownKeyTried |= tryOwnKey;
        if (!SecretValue.of(back.decrypt(tryOwnKey ? reader.sessionKey(back) : key))
                .equals(plaintext)) {
            throw new IllegalStateException("the new value does not decrypt to what was written");
        }
        reader.remember(value, plaintext);
    }

    void deletion(String name) {
        append(stamp -> new Entry.Value(stamp, name, List.of(), "", true));
    }

    private <E extends Entry> E append(Function<Stamp, E> entry) {
        // dotsecenv wants times in order, and someone's clock may have been ahead of ours.
        Instant time = Collections.max(List.of(Instant.now(), log.newest().plusNanos(1)));
        Stamp unsigned = Stamp.unsigned(time, label);
        E draft = entry.apply(unsigned);
        String hash = Stamp.hashOf(draft.hashed(), verifier.bitsFor(draft));
        E signed = entry.apply(
                unsigned.signed(hash, HexFormat.of().formatHex(keys.sign(fingerprint, hash.getBytes(US_ASCII)))));
        if (!Layout.fits(signed.json().write())) {
            throw new ProblemException(
                    switch (signed) {
                        case Entry.Identity _ -> Reason.INVALID_KEY;
                        case Entry.Secret _ -> Reason.INVALID_NAME;
                        case Entry.Value _ -> Reason.INVALID_VALUE;
                    },
                    Verifier.describe(signed) + " would take a line of 64 KiB, and then dotsecenv could not open "
                            + log.origin,
                    "keep a value under about 35 KB, or change the vault's format with `secretenv convert --to sops`");
        }
        log.add(signed);
        written.add(signed);
        return signed;
    }

    /** The log as a file, which has been parsed again, and in which all that we wrote verifies. */
    byte[] save(Layout layout) {
        byte[] content = layout.write(log);
        var back = new Log(log.origin);
        Layout.read(new Content(log.origin, content), back);
        if (!back.entries().equals(log.entries())) {
            throw new IllegalStateException("the new vault does not read back as it was written");
        }
        var check = new Verifier(back, Set.of());
        written.stream().filter(back::has).forEach(check::requireAuthentic);
        return content;
    }
}
