package dev.secretenv.resolver.vault.sops;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.Warning;
import dev.secretenv.resolver.dotenv.EnvFile;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.SequencedMap;
import java.util.regex.Pattern;

/**
 * SOPS takes a file named like {@code .env.production} for binary, and stores all of it as one value called {@code
 * data}. Its author means the entries inside.
 */
final class WrappedEnvFile {
    /** After any comments, an entry. What follows the = tells it from base64 and its padding. */
    private static final Pattern FIRST_ENTRY = Pattern.compile(
            "\uFEFF?(?:\\s*+#[^\n]*+)*+\\s*+(?:export[ \t]++)?[A-Za-z_][\\w.-]*+[ \t]*+=(?!=|\\s*+\\z)");

    private WrappedEnvFile() {}

    static boolean isBinaryContainer(SopsVault file) {
        List<Item> items = file.document.roots().getFirst().items;
        return file.document.container() == Container.JSON
                && !file.origin.endsWith(".json")
                && items.size() == 1
                && items.getFirst().key.equals("data")
                && items.getFirst().value instanceof Leaf;
    }

    /** Nothing if the payload does not start as a .env file does; a problem if it starts so and is broken. */
    static Optional<SequencedMap<String, SecretValue>> values(String origin, byte[] payload, List<Warning> warnings) {
        if (!FIRST_ENTRY.matcher(new String(payload, UTF_8)).lookingAt()) {
            return Optional.empty();
        }
        EnvFile inside = EnvFile.parse(origin + " (decrypted)", payload);
        warnings.addAll(inside.warnings());
        SequencedMap<String, SecretValue> values = new LinkedHashMap<>();
        inside.entries().forEach((name, entry) -> values.put(name, entry.value()));
        return Optional.of(values);
    }
}
