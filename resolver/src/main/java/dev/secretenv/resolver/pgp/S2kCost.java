package dev.secretenv.resolver.pgp;

import dev.secretenv.resolver.KeyDerivation;
import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Reason;
import java.util.function.Supplier;
import org.bouncycastle.bcpg.S2K;
import org.jspecify.annotations.Nullable;

/** Bounds the work of turning a passphrase into a key. Only Argon2 needs it: the older kinds cannot ask for much. */
final class S2kCost {
    private static final int MOST_MIB_TIMES_PASSES = 2048;

    private S2kCost() {}

    static <T> T within(String origin, @Nullable S2K s2k, Supplier<T> work) {
        if (s2k == null || s2k.getType() != S2K.ARGON_2) {
            return work.get();
        }
        long mebibytes = 1L << Math.clamp(s2k.getMemorySizeExponent() - 10L, 0, 32);
        if (mebibytes * Math.max(1, s2k.getPasses()) > MOST_MIB_TIMES_PASSES) {
            throw new ProblemException(
                    Reason.LIMIT_EXCEEDED,
                    origin + " asks Argon2 for more than 2 GiB of memory times passes, which is the limit",
                    "encrypt it again with a lower cost");
        }
        return KeyDerivation.within(origin, (int) mebibytes, work);
    }
}
