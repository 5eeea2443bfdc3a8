package dev.secretenv.resolver.keys;

import dev.secretenv.resolver.Problem;
import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.pgp.PgpCertificate;
import dev.secretenv.resolver.pgp.PgpKey;
import dev.secretenv.resolver.pgp.PgpKeyFile;
import dev.secretenv.resolver.pgp.PgpMessage;
import dev.secretenv.resolver.pgp.SessionKey;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The PGP side of a {@link Keyring}. Unlike {@link Keyring#recipients}, it asks gpg, so use it only on purpose. */
public final class PgpKeyring {
    /**
     * Someone's public key file.
     *
     * @param keys can encrypt for them: add it to the keys at hand with {@link Keyring#and}
     */
    public record PublicKey(Recipient recipient, String userId, Keyring keys) {}

    private final Keyring keys;
    private final Map<String, Optional<PgpCertificate>> certificates = new HashMap<>();
    private final Set<Problem> setbacks = new LinkedHashSet<>();
    private @Nullable List<String> own;

    public PgpKeyring(Keyring keys) {
        this.keys = keys;
    }

    /** Reads an armored or binary file that holds one public key, which must be able to encrypt. */
    public static PublicKey readPublicKey(String origin, byte[] content) {
        PgpKeyFile file = PgpKeyFile.parse(origin, content, () -> SecretValue.EMPTY);
        if (!file.fingerprints().isEmpty() || file.certificates().size() > 1) {
            throw new ProblemException(
                    Reason.INVALID_KEY,
                    origin + (file.fingerprints().isEmpty() ? " holds several keys" : " holds a private key"),
                    "give one public key, from `gpg --armor --export FINGERPRINT`");
        }
        PgpCertificate certificate = file.certificates().getFirst();
        if (!certificate.canEncrypt()) {
            throw certificate.cannotEncrypt();
        }
        return new PublicKey(
                recipient(certificate.fingerprint()),
                certificate.userId(),
                new Keyring(List.of(KeySource.ofPgp(file))));
    }

    public static Recipient recipient(String fingerprint) {
        return new Recipient(Recipient.Kind.PGP, fingerprint);
    }

    /** The fingerprints of the user's own keys, in key files and in gpg. */
    public List<String> ownFingerprints() {
        if (own == null) {
            own = fromEveryPlace(PgpKey::ownFingerprints).stream().distinct().toList();
        }
        return own;
    }

    /** The PGP keys among the recipients, with the user's own first. If theirs is not there, it is looked for. */
    public List<String> teamOf(String origin, List<Recipient> recipients) {
        List<String> given = recipients.stream()
                .filter(recipient -> recipient.kind() == Recipient.Kind.PGP)
                .map(recipient -> require(recipient).fingerprint())
                .toList();
        String user =
                given.stream().filter(ownFingerprints()::contains).findFirst().orElseGet(() -> user(origin));
        return Stream.concat(Stream.of(user), given.stream()).distinct().toList();
    }

    /** The fingerprint of the user's only key that can be encrypted for. */
    public String user(String origin) {
        List<String> usable = ownFingerprints().stream()
                .filter(fingerprint -> certificate(fingerprint)
                        .filter(PgpCertificate::canEncrypt)
                        .isPresent())
                .toList();
        if (usable.isEmpty()) {
            throw failure(new Problem(
                    Reason.NO_MATCHING_KEY,
                    origin + " needs a PGP key, and you have none that can encrypt",
                    "make one with `gpg --quick-generate-key YOUR_ADDRESS future-default`, or give one with --key"));
        }
        if (usable.size() > 1) {
            throw new ProblemException(
                    Reason.INVALID_KEY,
                    origin + " needs one PGP key of yours, and you have several: " + String.join(", ", usable),
                    "name one as a recipient, or give only that one with --key, from `gpg --export-secret-keys"
                            + " FINGERPRINT`");
        }
        return usable.getFirst();
    }

    /** The one certificate that has a key of this fingerprint or key id, with all that any place knows of it. */
    public Optional<PgpCertificate> certificate(String id) {
        return certificates.computeIfAbsent(id, _ -> {
            if (id.length() < 16 || !id.chars().allMatch(HexFormat::isHexDigit)) {
                return Optional.empty();
            }
            List<PgpCertificate> found = fromEveryPlace(key -> key.certificates(id));
            return found.stream().map(PgpCertificate::fingerprint).distinct().count() == 1
                    ? found.stream().reduce(PgpCertificate::updatedBy)
                    : Optional.empty();
        });
    }

    public PgpCertificate require(Recipient recipient) {
        if (recipient.kind() != Recipient.Kind.PGP) {
            throw new ProblemException(
                    Reason.UNSUPPORTED,
                    "this vault takes only PGP keys, and " + Problem.show(recipient.id()) + " is none",
                    "give a PGP key, or change the vault's format with `secretenv convert --to sops`");
        }
        return certificate(recipient.id())
                .orElseThrow(() -> failure(new Problem(
                        Reason.INVALID_KEY,
                        "there is no public key for " + Problem.show(recipient.id()),
                        "import it with `gpg --import`, or give its file with --key")));
    }

    /** Nothing if no key opens it, and then {@link #failure} tells what went wrong on the way. */
    public Optional<SessionKey> sessionKey(PgpMessage message) {
        return keys.withPgpKeys(key -> key.sessionKey(message), setbacks);
    }

    public byte[] sign(String fingerprint, byte[] data) {
        return keys.withPgpKeys(key -> key.sign(fingerprint, data), setbacks)
                .orElseThrow(() -> failure(new Problem(
                        Reason.INVALID_KEY,
                        "there is no private key that can sign for " + fingerprint,
                        "give the key with its signing subkey, and check that it has not expired")));
    }

    /** The problem, after any that kept a place from answering: those are the likelier cause. */
    public ProblemException failure(Problem problem) {
        return new ProblemException(
                Stream.concat(setbacks.stream(), Stream.of(problem)).toList());
    }

    /** Fails if a place could not answer, so that its keys are never taken to be absent. */
    public void requireEveryPlace() {
        ProblemException.throwIfAny(List.copyOf(setbacks));
    }

    private <T> List<T> fromEveryPlace(Function<PgpKey, List<T>> question) {
        var answers = new ArrayList<T>();
        keys.withPgpKeys(
                key -> {
                    answers.addAll(question.apply(key));
                    return Optional.empty();
                },
                setbacks);
        return answers;
    }
}
