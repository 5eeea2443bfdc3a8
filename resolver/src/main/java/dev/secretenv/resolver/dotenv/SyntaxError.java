package dev.secretenv.resolver.dotenv;

import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Reason;

/** Why a file is refused. The line's text is never shown, since it may be a secret. */
enum SyntaxError {
    BAD_LINE(
            "the line is not NAME=value, a comment or empty",
            "write NAME=value with a name of letters, digits and _ . -, and put a value of several lines in single"
                    + " quotes"),
    UNCLOSED_QUOTE("the quote is never closed", "end the value with a matching quote"),
    TEXT_AFTER_QUOTE(
            "text follows the closing quote",
            "check that the quote closes where the value ends; inside single quotes, write an apostrophe as '\\''"),
    MIXED_ESCAPES(
            "the double-quoted value has both escapes, such as \\n or \\t, and other backslashes",
            "use single quotes, in which a backslash is only a backslash");

    final String cause;
    private final String mend;

    SyntaxError(String cause, String mend) {
        this.cause = cause;
        this.mend = mend;
    }

    ProblemException at(String origin, int line) {
        return new ProblemException(Reason.INVALID_ENV_FILE, origin + ":" + line + ": " + cause, mend);
    }
}
