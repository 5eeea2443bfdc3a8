package dev.secretenv.resolver.vault.message;

import dev.secretenv.resolver.Limits;
import dev.secretenv.resolver.Problem;
import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.keys.PgpKeyring;
import dev.secretenv.resolver.keys.Recipient;
import dev.secretenv.resolver.pgp.KeyPacket;
import dev.secretenv.resolver.pgp.PgpCertificate;
import dev.secretenv.resolver.pgp.PgpMessage;
import dev.secretenv.resolver.pgp.SessionKey;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** The key packets and session key of a message for public keys. Keeping both keeps every recipient, known or not. */
final class GpgSeal implements Seal.ForKeys {
    private final String origin;
    private final PgpKeyring keys;
    private final UnaryOperator<byte[]> form;
    private List<KeyPacket> packets;
    private SessionKey key;

    /** Whether a packet was made for one of the user's own keys, and has not been tried yet. */
    private boolean ownPacketIsNew;

    GpgSeal(String origin, PgpKeyring keys, List<KeyPacket> packets, SessionKey key, UnaryOperator<byte[]> form) {
        this.origin = origin;
        this.keys = keys;
        this.packets = new ArrayList<>(packets);
        this.key = key;
        this.form = form;
    }

    /** A packet names only a key id, so it takes that key's certificate to say whose it is. */
    static List<Recipient> recipients(List<KeyPacket> packets, PgpKeyring keys) {
        var recipients = new LinkedHashSet<Recipient>();
        for (int i = 0; i < packets.size(); i++) {
            KeyPacket packet = packets.get(i);
            String entry = packet.keyId()
                    .map(id -> "key-id-" + id)
                    .orElse((packet.isForPassphrase() ? "passphrase-" : "hidden-") + (i + 1));
            recipients.add(packet.keyId()
                    .flatMap(keys::certificate)
                    .map(certificate -> PgpKeyring.recipient(certificate.fingerprint()))
                    .orElse(new Recipient(Recipient.Kind.UNKNOWN, entry)));
        }
        return List.copyOf(recipients);
    }

    static byte[] write(String origin, List<KeyPacket> packets, SessionKey key, byte[] plaintext) {
        byte[] message = PgpMessage.write(packets, key, plaintext);
        Seal.checkReadBack(plaintext, PgpMessage.parse(origin, message).decrypt(key));
        return message;
    }

    @Override
    public boolean add(Recipient recipient, String person) {
        PgpCertificate certificate = keys.require(recipient);
        if (keyIds().anyMatch(certificate.encryptionKeyId()::equals)) {
            return keyIds().filter(certificate::hasKey).anyMatch(this::isRetired);
        }
        packets.add(KeyPacket.of(certificate, key));
        ownPacketIsNew |= keys.ownFingerprints().contains(certificate.fingerprint());
        Limits.checkRecipients(origin, packets.size());
        return true;
    }

    private Stream<String> keyIds() {
        return packets.stream().flatMap(packet -> packet.keyId().stream());
    }

    /** A copy of the certificate that no longer has the subkey may still hold news, so it is looked up twice. */
    private boolean isRetired(String keyId) {
        return keys.certificate(keyId)
                .flatMap(owner -> keys.certificate(owner.fingerprint()))
                .filter(owner -> !owner.canEncryptFor(keyId))
                .isPresent();
    }

    /** Whoever has such a subkey has the session key too, so it takes a new one to shut them out. */
    private void leaveRetiredSubkeys() {
        Optional<String> retired = keyIds().filter(this::isRetired).findFirst();
        if (retired.isEmpty()) {
            return;
        }
        try {
            rekeyWithout(Set.of());
        } catch (ProblemException e) {
            throw new ProblemException(e.problems().stream()
                    .map(problem -> new Problem(
                            problem.reason(),
                            origin + " is for the subkey " + retired.get()
                                    + ", which must no longer be encrypted for, and " + problem.cause(),
                            problem.mend()))
                    .toList());
        }
    }

    @Override
    public boolean rekeyWithout(Set<Recipient> leavers) {
        List<Recipient> everyone = recipients(packets, keys);
        // A leaver who is not on the list may yet be one of the unknown entries.
        List<Recipient> staying = Seal.staying(
                origin,
                everyone,
                leavers,
                "import their public keys with `gpg --import`, or give the files with --key");
        if (!leavers.isEmpty() && staying.equals(everyone)) {
            return false;
        }
        key = SessionKey.generate();
        packets = new ArrayList<>();
        ownPacketIsNew = false;
        staying.forEach(recipient -> add(recipient, ""));
        return true;
    }

    @Override
    public SecretValue key() {
        return key.secret();
    }

    @Override
    public byte[] close(byte[] plaintext) {
        leaveRetiredSubkeys();
        if (!packets.stream().allMatch(KeyPacket::isReusable)) {
            rekeyWithout(Set.of());
        }
        byte[] message = write(origin, packets, key, plaintext);
        if (ownPacketIsNew) {
            SessionKey unwrapped = keys.sessionKey(PgpMessage.parse(origin, message))
                    .orElseThrow(() -> keys.failure(new Problem(
                            Reason.NO_MATCHING_KEY,
                            "you could not open the new " + origin,
                            "give your key with its newest encryption subkey")));
            Seal.checkReadBack(key.secret().reveal(), unwrapped.secret().reveal());
        }
        return form.apply(message);
    }
}
