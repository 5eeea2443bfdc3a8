package dev.secretenv.operator.secretenv;

import dev.secretenv.resolver.Problem;

/** Like the resolver's {@link Problem}, with a reason from the cluster's wider list. Neither text holds a value. */
record Fault(StatusReason reason, String cause, String mend) {
    static Fault of(Problem problem) {
        return new Fault(StatusReason.of(problem.reason()), problem.cause(), problem.mend());
    }
}
