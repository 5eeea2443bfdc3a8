package dev.secretenv.cli.kube;

import dev.secretenv.cli.command.ExitException;
import dev.secretenv.crds.Condition;
import dev.secretenv.crds.ConditionTypes;
import dev.secretenv.crds.SecretEnv;
import dev.secretenv.crds.SecretEnvStatus;
import java.util.Objects;

/** What the operator says of a SecretEnv's present spec. A status about an earlier spec counts for nothing. */
record Readiness(boolean observed, boolean ready, String reason, String message, long keys, String recipient) {
    static final String CHECK_THE_OPERATOR = "check that the operator runs: `kubectl get pods -n secretenv-system`";

    static Readiness of(SecretEnv resource) {
        SecretEnvStatus status = resource.getStatus();
        Condition ready =
                status == null ? null : status.condition(ConditionTypes.READY).orElse(null);
        if (status == null
                || ready == null
                || !Objects.equals(
                        status.observedGeneration(), resource.getMetadata().getGeneration())) {
            return new Readiness(false, false, "Pending", "the operator has not looked at it yet", 0, "");
        }
        return new Readiness(
                true,
                ready.holds(),
                ready.reason(),
                ready.message(),
                Objects.requireNonNullElse(status.keyCount(), 0L),
                Objects.requireNonNullElse(status.recipient(), ""));
    }

    /** Fails, with the operator's reason, unless the resource is ready. */
    static Readiness require(SecretEnv resource) {
        Readiness state = of(resource);
        if (!state.ready()) {
            throw ExitException.failure(
                    resource + " is not ready: " + state.reason() + ": " + state.message(),
                    state.observed() ? "its Secret, if it had one, keeps the last good values" : CHECK_THE_OPERATOR);
        }
        return state;
    }
}
