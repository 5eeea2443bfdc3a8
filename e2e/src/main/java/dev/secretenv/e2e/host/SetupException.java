package dev.secretenv.e2e.host;

/** A cluster or an image could not be made. The message is written for whoever ran the command. */
public final class SetupException extends RuntimeException {
    public SetupException(String message) {
        super(message);
    }

    public SetupException(String message, Throwable cause) {
        super(message, cause);
    }
}
