package dev.secretenv.operator.secretenv;

/** Asks the operator SDK for another attempt. What went wrong has been reported already. */
public final class TryAgain extends RuntimeException {
    TryAgain() {
        super(null, null, false, false);
    }
}
