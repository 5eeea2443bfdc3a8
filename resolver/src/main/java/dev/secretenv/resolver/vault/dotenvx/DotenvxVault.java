package dev.secretenv.resolver.vault.dotenvx;

import dev.secretenv.resolver.Problem;
import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.dotenv.EnvEntry;
import dev.secretenv.resolver.dotenv.EnvFile;
import dev.secretenv.resolver.keys.KeyText;
import dev.secretenv.resolver.vault.Ability;
import dev.secretenv.resolver.vault.Access;
import dev.secretenv.resolver.vault.Content;
import dev.secretenv.resolver.vault.Format;
import dev.secretenv.resolver.vault.Merged;
import dev.secretenv.resolver.vault.ThreeWay;
import dev.secretenv.resolver.vault.Vault;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SequencedMap;
import java.util.Set;
import java.util.function.Predicate;

/** An ordinary .env file with a public key, in which any value may be encrypted for that key. */
final class DotenvxVault implements Vault {
    static final String PUBLIC_KEY = "DOTENV_PUBLIC_KEY";
    static final String ENCRYPTED = "encrypted:";

    /** The first byte of a ciphertext is 4, and it has at least 97. */
    static final String CIPHERTEXT_START = ENCRYPTED + "B";

    /** So much base64 after that start is no chance, however the text goes on: it is a ciphertext, whole or damaged. */
    private static final int TELLING_LENGTH = CIPHERTEXT_START.length() + 20;

    private static final int PUBLIC_KEY_DIGITS = 66;

    final Content content;
    final EnvFile file;

    /** Less the public keys. */
    final SequencedMap<String, EnvEntry> entries;

    final Optional<EnvEntry> publicKey;

    DotenvxVault(Content content) {
        this.content = content;
        this.file = EnvFile.parse(content.origin(), content.bytes());
        this.entries = file.entries();
        this.publicKey = entries.values().stream()
                .filter(entry -> isPublicKeyName(entry.name()))
                .findFirst();
        entries.keySet().removeIf(DotenvxVault::isPublicKeyName);
    }

    /** A template may have an empty public key, and a ciphertext may have been pasted into a file with none. */
    boolean isOne() {
        if (publicKey.isPresent()) {
            String key = revealText(publicKey.get());
            return (key.length() == PUBLIC_KEY_DIGITS && KeyText.isHex(key))
                    || entries.values().stream().anyMatch(DotenvxVault::isEncrypted);
        }
        return entries.values().stream()
                .map(DotenvxVault::revealText)
                .anyMatch(text -> text.startsWith(CIPHERTEXT_START)
                        && text.length() >= TELLING_LENGTH
                        && KeyText.base64(text.substring(CIPHERTEXT_START.length(), TELLING_LENGTH))
                                .isPresent());
    }

    static boolean isPublicKeyName(String name) {
        return name.equals(PUBLIC_KEY) || name.startsWith(PUBLIC_KEY + "_");
    }

    static boolean isEncrypted(EnvEntry entry) {
        return revealText(entry).startsWith(ENCRYPTED);
    }

    static String revealText(EnvEntry entry) {
        return entry.value().revealText().orElseThrow();
    }

    @Override
    public String origin() {
        return content.origin();
    }

    @Override
    public Format format() {
        return new DotenvxFormat();
    }

    @Override
    public Set<Ability> abilities() {
        return Set.of(Ability.ROTATION);
    }

    @Override
    public Optional<List<String>> names() {
        return Optional.of(entries.values().stream()
                .filter(entry -> entry.kind() == EnvEntry.Kind.TEXT)
                .map(EnvEntry::name)
                .toList());
    }

    @Override
    public Map<String, SecretValue> exposed() {
        var exposed = new LinkedHashMap<String, SecretValue>();
        entries.forEach((name, entry) -> {
            if (entry.kind() == EnvEntry.Kind.TEXT && !isEncrypted(entry)) {
                exposed.put(name, entry.value());
            }
        });
        return exposed;
    }

    @Override
    public OpenDotenvx open(Access access) {
        return new OpenDotenvx(this, PrivateKeys.find(this, access), access);
    }

    /** Value by value, a merge would drop their references and encrypt what they left in clear. */
    @Override
    public Optional<Merged> merge(Optional<Vault> base, Vault theirs, Access access) {
        if (!(theirs instanceof DotenvxVault other)
                || !base.map(DotenvxVault.class::isInstance).orElse(true)) {
            return Optional.empty();
        }
        Optional<OpenDotenvx> old = base.map(vault -> ((DotenvxVault) vault).open(access));
        OpenDotenvx our = open(access);
        OpenDotenvx their = other.open(access);
        ThreeWay<OpenDotenvx.Setting> settings =
                ThreeWay.of(old.map(OpenDotenvx::settings).orElse(Map.of()), our.settings(), their.settings());
        // A merge must not bring back a key that one side has retired.
        Predicate<OpenDotenvx> keptItsKey =
                side -> old.isPresent() && old.get().keyIdentity().equals(side.keyIdentity());
        boolean theirsIsNewer = !keptItsKey.test(their)
                && (keptItsKey.test(our) || (our.isUnderRetiredKey() && !their.isUnderRetiredKey()));
        OpenDotenvx result = theirsIsNewer ? their : our;
        result.become(settings.merged());
        return Optional.of(new Merged(result.save(), settings.conflicts()));
    }

    /** @throws ProblemException if it is malformed */
    byte[] ciphertext(EnvEntry entry) {
        return KeyText.base64(revealText(entry).substring(ENCRYPTED.length()))
                .filter(Ecies::isWellFormed)
                .orElseThrow(() -> new ProblemException(
                        Reason.INVALID_VAULT,
                        describe(entry) + " is not a whole dotenvx ciphertext",
                        "restore the line from Git, or set the value again"));
    }

    String describe(EnvEntry entry) {
        return origin() + ":" + entry.line() + ": " + Problem.show(entry.name());
    }
}
