package dev.secretenv.resolver.keys;

import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.SecretValue;

/**
 * A private key of dotenvx.
 *
 * @param entryName the variable, or the entry of {@code .env.keys}, that held it; empty if it came alone
 */
public record DotenvxKey(SecretValue key, String entryName) implements ToolKey {
    public static final String VARIABLE = "DOTENV_PRIVATE_KEY";

    static boolean isVariable(String name) {
        return name.equals(VARIABLE) || name.startsWith(VARIABLE + "_");
    }

    public String revealHex() {
        return KeyText.revealHex(key);
    }

    static ProblemException malformed(String origin) {
        return new ProblemException(
                Reason.INVALID_KEY,
                origin + " is not a dotenvx private key of 64 hex digits",
                "give the key itself; one that dotenvx keeps in a keychain or a service is not fetched");
    }
}
