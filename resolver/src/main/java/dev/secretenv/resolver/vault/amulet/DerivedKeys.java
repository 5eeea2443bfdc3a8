package dev.secretenv.resolver.vault.amulet;

import dev.secretenv.resolver.KeyDerivation;
import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.keys.Gcm;
import java.util.Collection;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Optional;
import java.util.SequencedMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.generators.Argon2BytesGenerator;
import org.bouncycastle.crypto.params.Argon2Parameters;

/** Each entry has its own salt, and so costs a run of Argon2id. The operator reads a vault again at each sync. */
final class DerivedKeys {
    /** For one read or write. Each takes some tenths of a second. */
    static final int MOST_AT_ONCE = 256;

    private static final int MOST_KEPT = 16 * MOST_AT_ONCE;
    private static final int MEMORY_KIB = 65_536;
    private static final int PASSES = 3;

    /** With the header that each block of 1 KiB has on the heap. */
    private static final int HEAP_MIB = 68;

    /** By a digest of salt and password, the least recently used first. */
    private static final SequencedMap<String, SecretValue> KEPT = new LinkedHashMap<>();

    private DerivedKeys() {}

    static SecretValue of(String origin, SecretValue password, byte[] salt) {
        SecretValue key = kept(password, salt)
                .orElseGet(() -> KeyDerivation.within(origin, HEAP_MIB, () -> argon2(password, salt)));
        synchronized (KEPT) {
            KEPT.putLast(id(password, salt), key);
            if (KEPT.size() > MOST_KEPT) {
                KEPT.pollFirstEntry();
            }
        }
        return key;
    }

    static Optional<SecretValue> kept(SecretValue password, byte[] salt) {
        synchronized (KEPT) {
            return Optional.ofNullable(KEPT.get(id(password, salt)));
        }
    }

    /** Does the work for each name, on as many cores as {@link KeyDerivation} has memory for. */
    static <T> SequencedMap<String, T> inParallel(Collection<String> names, Function<String, T> work) {
        var results = new LinkedHashMap<String, T>();
        try (ExecutorService pool =
                Executors.newFixedThreadPool(Runtime.getRuntime().availableProcessors())) {
            var started = new LinkedHashMap<String, CompletableFuture<T>>();
            names.forEach(name -> started.put(name, CompletableFuture.supplyAsync(() -> work.apply(name), pool)));
            try {
                started.forEach((name, result) -> results.put(name, result.join()));
            } catch (CompletionException e) {
                // A wrong passphrase must not cost a derivation for every entry.
                pool.shutdownNow();
                throw e.getCause() instanceof RuntimeException cause ? cause : e;
            }
        }
        return results;
    }

    private static SecretValue argon2(SecretValue password, byte[] salt) {
        var generator = new Argon2BytesGenerator();
        generator.init(new Argon2Parameters.Builder(Argon2Parameters.ARGON2_id)
                .withVersion(Argon2Parameters.ARGON2_VERSION_13)
                .withMemoryAsKB(MEMORY_KIB)
                .withIterations(PASSES)
                .withParallelism(1)
                .withSalt(salt)
                .build());
        byte[] key = new byte[Gcm.KEY_BYTES];
        generator.generateBytes(password.reveal(), key);
        return SecretValue.of(key);
    }

    /** Every salt has the same length, so no two pairs give the same input. */
    private static String id(SecretValue password, byte[] salt) {
        var digest = new SHA256Digest();
        digest.update(salt, 0, salt.length);
        digest.update(password.reveal(), 0, password.length());
        byte[] id = new byte[digest.getDigestSize()];
        digest.doFinal(id, 0);
        return HexFormat.of().formatHex(id);
    }
}
