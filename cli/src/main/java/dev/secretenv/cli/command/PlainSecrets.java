package dev.secretenv.cli.command;

import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.dotenv.EnvEntry;
import dev.secretenv.resolver.dotenv.EnvFile;
import dev.secretenv.resolver.vault.Vault;
import dev.secretenv.resolver.vault.Vaults;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What a .env file or a vault shows to anyone who reads it. */
public final class PlainSecrets {
    private PlainSecrets() {}

    /** The names whose readable values look like secrets. */
    public static List<String> in(String origin, byte[] content) {
        return readable(origin, content).entrySet().stream()
                .filter(entry -> SecretLook.of(entry.getKey(), entry.getValue()))
                .map(Map.Entry::getKey)
                .toList();
    }

    public static Map<String, SecretValue> readable(String origin, byte[] content) {
        return Vaults.recognise(origin, content)
                .map(Vault::exposed)
                .orElseGet(() -> texts(EnvFile.parse(origin, content)));
    }

    /** The entries that state a value, and do not ask for one. */
    public static Map<String, SecretValue> texts(EnvFile file) {
        Map<String, SecretValue> values = new LinkedHashMap<>();
        file.entries().forEach((name, entry) -> {
            if (entry.kind() == EnvEntry.Kind.TEXT) {
                values.put(name, entry.value());
            }
        });
        return values;
    }
}
