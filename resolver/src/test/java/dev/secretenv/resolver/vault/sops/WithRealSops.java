package dev.secretenv.resolver.vault.sops;

import static dev.secretenv.resolver.Values.revealed;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.secretenv.resolver.Workbench;
import dev.secretenv.resolver.keys.Keyring;
import dev.secretenv.resolver.vault.Access;
import dev.secretenv.resolver.vault.VaultFile;
import dev.secretenv.resolver.vault.Vaults;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** A directory in which the real sops and we hold the same age key. */
abstract class WithRealSops {
    Workbench bench;
    String recipient;
    Keyring keys;

    @BeforeEach
    void makeAKey(@TempDir Path directory) throws IOException {
        bench = new Workbench(directory);
        recipient = bench.ageKey("key.txt");
        keys = bench.keys("key.txt");
        bench.environment.put("SOPS_AGE_KEY_FILE", "key.txt");
    }

    /** Has sops encrypt the text in place, under a creation rule with these further lines. */
    String encrypt(String file, String plain, String... rule) throws IOException {
        bench.write(
                ".sops.yaml",
                "creation_rules:\n- age: " + recipient + "\n"
                        + String.join("\n", rule).indent(2));
        bench.write(file, plain);
        bench.run("sops", "encrypt", "-i", file);
        return bench.read(file);
    }

    Map<String, String> ours(String file) throws IOException {
        return revealed(
                Vaults.parse(file, bench.bytes(file)).open(Access.of(keys)).values());
    }

    /** What sops decrypts, under our names. */
    Map<String, String> theirs(String file) throws IOException {
        var values = new LinkedHashMap<String, String>();
        flatten("", new ObjectMapper().readTree(bench.run("sops", "decrypt", "--output-type", "json", file)), values);
        return values;
    }

    boolean edit(String file, Consumer<OpenSops> edit) {
        return new VaultFile(file, bench.directory.resolve(file), Access.of(keys))
                .edit((_, vault) -> edit.accept((OpenSops) vault));
    }

    private static void flatten(String name, JsonNode node, Map<String, String> values) {
        String prefix = name.isEmpty() ? "" : name + ".";
        if (node.isObject()) {
            node.properties().forEach(member -> flatten(prefix + member.getKey(), member.getValue(), values));
        } else if (node.isArray()) {
            for (int i = 0; i < node.size(); i++) {
                flatten(prefix + i, node.get(i), values);
            }
        } else {
            values.put(name, node.isNull() ? null : node.asText());
        }
    }
}
