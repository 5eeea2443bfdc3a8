package dev.secretenv.operator.api;

import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;

/** Waits that double up to a cap. Each is shortened by up to half, so that what failed together does not return together. */
public record Backoff(Duration first, Duration cap) {
    private static final int MOST_DOUBLINGS = 20;

    /** The wait that follows {@code earlierWaits} others. */
    public Duration delay(int earlierWaits) {
        long full = Math.min(cap.toMillis(), first.toMillis() << Math.min(earlierWaits, MOST_DOUBLINGS));
        return Duration.ofMillis(ThreadLocalRandom.current().nextLong(full / 2, full + 1));
    }
}
