package dev.secretenv.cli.command;

/** A failure that is the command line's own, with its exit status. Its texts hold no value. */
public final class ExitException extends RuntimeException {
    private final int status;
    private final String cause;
    private final String mend;

    public ExitException(int status, String cause, String mend) {
        super(cause);
        this.status = status;
        this.cause = cause;
        this.mend = mend;
    }

    public static ExitException failure(String cause, String mend) {
        return new ExitException(1, cause, mend);
    }

    public static ExitException usage(String cause, String mend) {
        return new ExitException(2, cause, mend);
    }

    public int status() {
        return status;
    }

    public String cause() {
        return cause;
    }

    public String mend() {
        return mend;
    }
}
