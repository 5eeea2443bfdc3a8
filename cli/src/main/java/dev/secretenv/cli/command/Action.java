package dev.secretenv.cli.command;

/** A command with its arguments filled in. It fails by throwing a {@code ProblemException} or an {@link ExitException}. */
public interface Action {
    void run(Context context);
}
