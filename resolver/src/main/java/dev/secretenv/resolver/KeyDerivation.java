package dev.secretenv.resolver;

import java.util.concurrent.Semaphore;
import java.util.function.Supplier;

/** Shares half of the heap among all the memory-hard derivations of this process, so that none can exhaust it. */
public final class KeyDerivation {
    private static final int BUDGET_MIB =
            (int) Math.min(2048, (Runtime.getRuntime().maxMemory() >> 20) / 2);
    private static final Semaphore FREE_MIB = new Semaphore(BUDGET_MIB, true);

    private KeyDerivation() {}

    /** Runs the work once that much of the budget is free. */
    public static <T> T within(String origin, int mebibytes, Supplier<T> work) {
        if (mebibytes > BUDGET_MIB) {
            throw new ProblemException(
                    Reason.LIMIT_EXCEEDED,
                    origin + " needs " + mebibytes + " MiB to unlock, and the limit here is " + BUDGET_MIB + " MiB",
                    "give secretenv more memory, or use a key that needs no passphrase");
        }
        FREE_MIB.acquireUninterruptibly(mebibytes);
        try {
            return work.get();
        } finally {
            FREE_MIB.release(mebibytes);
        }
    }
}
