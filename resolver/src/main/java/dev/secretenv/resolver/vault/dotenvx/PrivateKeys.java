package dev.secretenv.resolver.vault.dotenvx;

import dev.secretenv.resolver.Limits;
import dev.secretenv.resolver.Problem;
import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.dotenv.EnvEntry;
import dev.secretenv.resolver.keys.DotenvKeys;
import dev.secretenv.resolver.keys.DotenvxKey;
import dev.secretenv.resolver.keys.Keyring;
import dev.secretenv.resolver.vault.Access;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The keys at hand for one file. As in dotenvx, they are pooled whatever their names, and the file's own comes first. */
final class PrivateKeys {
    /** A file of values under many keys must not cost values times keys. */
    private static final int MOST_MISSES = 2_000;

    private final DotenvxVault vault;
    private final List<DotenvxKey> keys;
    private final List<Problem> setbacks;
    private final Optional<DotenvxKey> own;
    private int misses;

    private PrivateKeys(DotenvxVault vault, List<DotenvxKey> keys, List<Problem> setbacks) {
        this.vault = vault;
        this.keys = new ArrayList<>(keys);
        this.setbacks = setbacks;
        this.own = vault.publicKey.flatMap(entry -> keys.stream()
                .filter(key -> Ecies.publicKey(key.key()).equalsIgnoreCase(DotenvxVault.revealText(entry)))
                .findFirst());
        own.ifPresent(this::prefer);
    }

    /** A file with nothing encrypted can be read with no key. */
    static PrivateKeys find(DotenvxVault vault, Access access) {
        var setbacks = new ArrayList<Problem>();
        var found = new PrivateKeys(vault, atHand(access, setbacks), setbacks);
        if (found.own.isEmpty()) {
            vault.entries.values().stream()
                    .filter(DotenvxVault::isEncrypted)
                    .findFirst()
                    .ifPresent(found::decrypt);
        }
        return found;
    }

    static PrivateKeys only(DotenvxVault vault, DotenvxKey key) {
        return new PrivateKeys(vault, List.of(key), List.of());
    }

    static List<DotenvxKey> atHand(Access access, List<Problem> setbacks) {
        return access.keys().beside(access.neighbours()::read).toolKeys(DotenvxKey.class, setbacks).stream()
                .filter(key -> Ecies.isPrivateKey(key.key()))
                .toList();
    }

    /** The key to encrypt for. A public key whose private half we lack could be anyone's. */
    DotenvxKey own() {
        return own.or(() -> vault.publicKey.isEmpty() ? keys.stream().findFirst() : Optional.empty())
                .orElseThrow(this::noMatch);
    }

    Optional<DotenvxKey> ownIfAtHand() {
        return own;
    }

    SecretValue decrypt(EnvEntry entry) {
        byte[] message = vault.ciphertext(entry);
        for (DotenvxKey key : keys) {
            Optional<SecretValue> value = Ecies.open(key.key(), message);
            if (value.isPresent()) {
                prefer(key);
                return value.get();
            }
            if (++misses > MOST_MISSES) {
                throw Limits.exceeded(vault.origin(), "2,000 pairs of a value and a wrong key to try");
            }
        }
        if (own.isEmpty()) {
            throw noMatch();
        }
        throw new ProblemException(
                Reason.VAULT_TAMPERED,
                vault.describe(entry) + " was changed, or is encrypted for another key than the file's",
                "restore the line from Git, or set the value again");
    }

    private void prefer(DotenvxKey key) {
        keys.remove(key);
        keys.addFirst(key);
    }

    private ProblemException noMatch() {
        String name = vault.publicKey
                .map(entry -> DotenvxKey.VARIABLE + entry.name().substring(DotenvxVault.PUBLIC_KEY.length()))
                .orElse(DotenvxKey.VARIABLE);
        return Keyring.noMatch(
                (keys.isEmpty() ? "there is no key for " : "no key at hand is that of ") + vault.origin()
                        + ", which dotenvx encrypted",
                "give its " + Problem.show(name) + ", or the " + DotenvKeys.FILE + " that has it",
                setbacks);
    }
}
