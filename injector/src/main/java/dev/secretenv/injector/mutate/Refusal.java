package dev.secretenv.injector.mutate;

/** Why a pod is not admitted, and how to mend it. The text goes to whoever creates the pod. */
final class Refusal extends Exception {
    private final String text;

    Refusal(String cause, String mend) {
        super(null, null, false, false);
        text = cause + "; " + mend;
    }

    String text() {
        return text;
    }
}
