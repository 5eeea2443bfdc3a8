package dev.secretenv.operator.secretenv;

import java.util.List;

/** Ends a reconciliation with the Secret as it was. */
final class FaultException extends RuntimeException {
    private final List<Fault> faults;

    FaultException(List<Fault> faults) {
        super(faults.getFirst().cause(), null, false, false);
        this.faults = List.copyOf(faults);
    }

    FaultException(StatusReason reason, String cause, String mend) {
        this(List.of(new Fault(reason, cause, mend)));
    }

    /** Never empty. */
    List<Fault> faults() {
        return faults;
    }
}
