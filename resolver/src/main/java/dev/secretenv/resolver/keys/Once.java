package dev.secretenv.resolver.keys;

import dev.secretenv.resolver.ProblemException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Does something when it is first needed, and remembers a failure too, so that nobody is asked twice. */
final class Once<T> implements Supplier<T> {
    private final Supplier<T> work;
    private @Nullable T result;
    private @Nullable ProblemException failure;

    Once(Supplier<T> work) {
        this.work = work;
    }

    @Override
    public synchronized T get() {
        if (failure != null) {
            throw failure;
        }
        if (result == null) {
            try {
                result = work.get();
            } catch (ProblemException e) {
                failure = e;
                throw e;
            }
        }
        return result;
    }
}
