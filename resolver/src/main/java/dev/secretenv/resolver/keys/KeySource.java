package dev.secretenv.resolver.keys;

import dev.secretenv.resolver.age.AgeIdentity;
import dev.secretenv.resolver.pgp.PgpKey;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/** One place that holds private keys. Asking may read a file, run a program or prompt, and may throw a problem. */
interface KeySource {
    /** The age keys here. {@code wanted} is the recipient that is being looked for, or empty for any. */
    default List<AgeIdentity> ageIdentities(String wanted) {
        return List.of();
    }

    default List<PgpKey> pgpKeys() {
        return List.of();
    }

    default <K extends ToolKey> List<K> toolKeys(Class<K> kind) {
        return List.of();
    }

    /** What this place stands for, given a way to read the files beside a vault. */
    default List<KeySource> beside(Function<String, Optional<byte[]>> files) {
        return List.of(this);
    }

    static KeySource ofTools(List<? extends ToolKey> keys) {
        return lazy(ToolKey.class, () -> keys);
    }

    /** A place that is read when a key of that kind is first looked for. */
    static KeySource lazy(Class<? extends ToolKey> holds, Supplier<? extends List<? extends ToolKey>> read) {
        var keys = new Once<List<? extends ToolKey>>(read::get);
        return new KeySource() {
            @Override
            public <K extends ToolKey> List<K> toolKeys(Class<K> kind) {
                return holds.isAssignableFrom(kind)
                        ? keys.get().stream()
                                .filter(kind::isInstance)
                                .map(kind::cast)
                                .toList()
                        : List.of();
            }
        };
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
