package dev.secretenv.resolver;

import java.util.List;

/** Carries one or more {@link Problem}s. It has no cause, because a library's exception may quote a secret. */
public final class ProblemException extends RuntimeException {
    private final List<Problem> problems;

    public ProblemException(List<Problem> problems) {
        super(problems.getFirst().cause());
        this.problems = List.copyOf(problems);
    }

    public ProblemException(Reason reason, String cause, String mend) {
        this(List.of(new Problem(reason, cause, mend)));
    }

    public static void throwIfAny(List<Problem> problems) {
        if (!problems.isEmpty()) {
            throw new ProblemException(problems);
        }
    }

    /** Never empty. */
    public List<Problem> problems() {
        return problems;
    }

    /** The reason of the first problem. */
    public Reason reason() {
        return problems.getFirst().reason();
    }
}
