package dev.secretenv.resolver.keys;

import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.dotenv.NodeDotenv;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The key of one environment in dotenv-vault's file.
 *
 * @param environment in lower case
 * @param selects whether giving this key also asks for its environment, as {@code DOTENV_KEY} does
 */
public record DotenvVaultKey(SecretValue key, String environment, boolean selects) implements ToolKey {
    static final String VARIABLE = "DOTENV_KEY";
    static final String SCHEME = "dotenv://";
    private static final String PARAMETER = "environment=";

    public DotenvVaultKey {
        environment = environment.toLowerCase(Locale.ROOT);
    }

    /** Its entry in {@code .env.keys}. */
    public String entryName() {
        return VARIABLE + "_" + environment.toUpperCase(Locale.ROOT);
    }

    public String revealUri() {
        return SCHEME + ":key_" + KeyText.revealHex(key) + "@dotenv.local/vault/.env.vault?" + PARAMETER + environment;
    }

    DotenvVaultKey selecting(boolean other) {
        return new DotenvVaultKey(key, environment, other);
    }

    /** As in the tool, only the password's last 64 characters and the environment count. */
    static Optional<DotenvVaultKey> parse(String uri) {
        int query = uri.indexOf('?');
        int at = uri.lastIndexOf('@', query);
        int start = at - 2 * Gcm.KEY_BYTES;
        if (start < 0 || !uri.substring(0, start).contains("://")) {
            return Optional.empty();
        }
        int fragment = uri.indexOf('#', query);
        Optional<String> environment = Stream.of(uri.substring(query + 1, fragment < 0 ? uri.length() : fragment)
                        .split("&"))
                .filter(parameter -> parameter.startsWith(PARAMETER))
                .findFirst()
                .map(parameter -> parameter.substring(PARAMETER.length()))
                .filter(NodeDotenv::isName);
        return KeyText.hex(uri.substring(start, at))
                .flatMap(key -> environment.map(name -> new DotenvVaultKey(key, name, true)));
    }

    static ProblemException malformed(String origin) {
        return new ProblemException(
                Reason.INVALID_KEY,
                origin + " is not a whole dotenv-vault key, with 64 hex digits and an environment",
                "copy the whole dotenv://:key_...?environment=NAME again");
    }
}
