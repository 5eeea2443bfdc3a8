package dev.secretenv.cli.command;

import dev.secretenv.resolver.Problem;
import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.file.FileInput;
import dev.secretenv.resolver.file.Text;
import dev.secretenv.resolver.keys.Recipient;
import dev.secretenv.resolver.vault.Access;
import dev.secretenv.resolver.vault.Policy;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.tomlj.Toml;
import org.tomlj.TomlArray;
import org.tomlj.TomlParseResult;
import org.tomlj.TomlTable;

/**
 * The user's settings file and the project's. Each can only narrow what the other allows, so a cloned repository gains
 * nothing by having one.
 */
final class Settings {
    private static final String PROJECT_FILE = ".secretenv.toml";
    private static final String ALGORITHMS = "approved_algorithms";
    private static final String WRITERS = "trusted_writers";

    private final String origin;

    private Settings(String origin) {
        this.origin = origin;
    }

    static Access narrow(Access access, Path project, Context context) {
        var files = new ArrayList<Path>();
        if (!context.variable("XDG_CONFIG_HOME").isEmpty()) {
            files.add(Path.of(context.variable("XDG_CONFIG_HOME"), "secretenv/config.toml"));
        } else if (!context.variable("HOME").isEmpty()) {
            files.add(Path.of(context.variable("HOME"), ".config/secretenv/config.toml"));
        }
        files.add(project.resolve(PROJECT_FILE));
        Access narrowed = access;
        for (Path file : files) {
            if (Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
                narrowed = new Settings(file.toString()).apply(FileInput.read(file.toString(), file), narrowed);
            }
        }
        return narrowed;
    }

    private Access apply(byte[] content, Access access) {
        TomlParseResult toml = Toml.parse(Text.decode(origin, content).normalized());
        if (toml.hasErrors()) {
            throw new ProblemException(
                    Reason.INVALID_SETTINGS,
                    origin + ":" + toml.errors().getFirst().position().line() + ": this is not valid TOML",
                    "mend the line; text goes in quotes");
        }
        onlyKeys(toml, ALGORITHMS, WRITERS);
        Access narrowed = access;
        if (toml.contains(ALGORITHMS)) {
            List<Policy.Rule> rules =
                    list(toml.get(ALGORITHMS), TomlTable.class, ALGORITHMS + " must be a list of tables").stream()
                            .map(this::rule)
                            .toList();
            narrowed = narrowed.withPolicy(access.policy().and(origin, rules));
        }
        if (toml.contains(WRITERS)) {
            Set<String> writers = new HashSet<>();
            for (String text : list(toml.get(WRITERS), String.class, WRITERS + " must be a list of fingerprints")) {
                writers.add(Recipient.parsePgp(origin + ": an entry of " + WRITERS, text)
                        .id());
            }
            if (!access.trustedWriters().isEmpty()) {
                writers.retainAll(access.trustedWriters());
            }
            if (writers.isEmpty()) {
                throw invalid(
                        WRITERS + " leaves nobody who may write", "list someone whom your other settings trust too");
            }
            narrowed = narrowed.withTrustedWriters(writers);
        }
        return narrowed;
    }

    private Policy.Rule rule(TomlTable table) {
        onlyKeys(table, "algo", "curves", "min_bits");
        String shape = "an entry of " + ALGORITHMS + " has the wrong form";
        Object bits = table.contains("min_bits") ? table.get("min_bits") : (Object) 0L;
        if (!(table.get("algo") instanceof String algo)
                || !(bits instanceof Long minBits)
                || minBits != minBits.intValue()) {
            throw invalid(shape, "write it as { algo = \"RSA\", min_bits = 3072 }");
        }
        return new Policy.Rule(
                algo,
                table.contains("curves") ? list(table.get("curves"), String.class, shape) : List.of(),
                minBits.intValue());
    }

    private <T> List<T> list(@Nullable Object value, Class<T> type, String complaint) {
        if (value instanceof TomlArray array && array.toList().stream().allMatch(type::isInstance)) {
            return array.toList().stream().map(type::cast).toList();
        }
        throw invalid(complaint, "write a list in square brackets");
    }

    /** A mistyped restriction must not pass for none. */
    private void onlyKeys(TomlTable table, String... known) {
        for (String key : table.keySet()) {
            if (!List.of(known).contains(key)) {
                throw invalid("there is no setting " + Problem.show(key), "use one of: " + String.join(", ", known));
            }
        }
    }

    private ProblemException invalid(String why, String mend) {
        return new ProblemException(Reason.INVALID_SETTINGS, origin + ": " + why, mend);
    }
}
