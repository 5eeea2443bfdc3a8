package dev.secretenv.resolver.keys;

import dev.secretenv.resolver.age.AgeIdentity;
import dev.secretenv.resolver.pgp.PgpKey;
import java.util.List;

/** One place that holds private keys. Asking may read a file, run a program or prompt, and may throw a problem. */
interface KeySource {
    /** The age keys here. {@code wanted} is the recipient that is being looked for, or empty for any. */
    default List<AgeIdentity> ageIdentities(String wanted) {
        return List.of();
    }

    default List<PgpKey> pgpKeys() {
        return List.of();
    }

    static KeySource ofAge(List<? extends AgeIdentity> identities) {
        List<AgeIdentity> copy = List.copyOf(identities);
        return new KeySource() {
            @Override
            public List<AgeIdentity> ageIdentities(String wanted) {
                return copy;
            }
        };
    }

    static KeySource ofPgp(PgpKey key) {
        return new KeySource() {
            @Override
            public List<PgpKey> pgpKeys() {
                return List.of(key);
            }
        };
    }
}
