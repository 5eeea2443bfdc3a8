package dev.secretenv.resolver.layer;

import dev.secretenv.resolver.Problem;
import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.vault.Format;
import dev.secretenv.resolver.vault.Vaults;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/** What a project's files are called. An environment is a name such as {@code production}, or empty for the default. */
final class LayerNames {
    static final String SHARED = ".env.shared";
    static final String SECENV = ".secenv";

    /** dotenv-vault keeps every environment in this one file. */
    static final String ALL_IN_ONE = ".env.vault";

    /** What stands where an environment's name would, in files that are no environment's. */
    private static final Set<String> RESERVED = Set.of(
            "shared",
            "local",
            "example",
            "sample",
            "template",
            "dist",
            "keys",
            "vault",
            "me",
            "gpg",
            "age",
            "project",
            "previous",
            "bak",
            "tmp");

    private static final String ANY = "*";
    private static final List<String> DEFAULT_NAMES = names("");
    private static final List<String> PATTERNS = names(ANY);

    private LayerNames() {}

    static String envFile(String environment) {
        return ".env" + Format.dotted(environment);
    }

    static String localFile(String environment) {
        return envFile(environment) + ".local";
    }

    /** Where the environment's vault may be, in order of preference. The first is where a new one goes. */
    static List<String> vaults(String environment) {
        var names = new ArrayList<>(List.of("secrets" + Format.dotted(environment) + ".env"));
        for (Format format : Vaults.FORMATS) {
            String name = format.usualName(environment);
            if (!names.contains(name) && !name.equals(envFile(environment))) {
                names.add(name);
            }
        }
        return names;
    }

    static boolean isLayer(String file) {
        return file.equals(SHARED)
                || file.equals(SECENV)
                || DEFAULT_NAMES.contains(file)
                || environmentOf(file).isPresent();
    }

    /** The named environment that the file belongs to. */
    static Optional<String> environmentOf(String file) {
        for (String pattern : PATTERNS) {
            int any = pattern.indexOf(ANY);
            int end = file.length() - (pattern.length() - any - 1);
            if (any >= 0
                    && end > any
                    && file.regionMatches(0, pattern, 0, any)
                    && file.endsWith(pattern.substring(any + 1))) {
                String name = file.substring(any, end);
                if (isEnvironment(name)) {
                    return Optional.of(name);
                }
            }
        }
        return Optional.empty();
    }

    static void check(String environment) {
        if (!environment.isEmpty() && !isEnvironment(environment)) {
            throw new ProblemException(
                    Reason.INVALID_SETTINGS,
                    "\"" + Problem.show(environment) + "\" cannot be an environment's name",
                    "use letters, digits, _ and -, and none of: " + String.join(", ", new TreeSet<>(RESERVED)));
        }
    }

    static boolean isEnvironment(String name) {
        return !name.isEmpty()
                && !RESERVED.contains(name)
                && name.chars().allMatch(c -> c < 0x80 && (Character.isLetterOrDigit(c) || c == '_' || c == '-'));
    }

    private static List<String> names(String environment) {
        List<String> names = new ArrayList<>(vaults(environment));
        names.add(envFile(environment));
        names.add(localFile(environment));
        return names;
    }
}
