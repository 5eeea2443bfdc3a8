package dev.secretenv.resolver.vault;

import static dev.secretenv.resolver.Values.bytes;
import static dev.secretenv.resolver.Values.revealed;
import static dev.secretenv.resolver.Values.secret;
import static org.assertj.core.api.Assertions.assertThat;

import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.Workbench;
import dev.secretenv.resolver.file.AtomicFile;
import dev.secretenv.resolver.keys.KeyLocations;
import dev.secretenv.resolver.keys.Keyring;
import dev.secretenv.resolver.keys.Passphrases;
import dev.secretenv.resolver.keys.Recipient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** A directory of another tool's files, which is also the user's home. */
public abstract class WithToolFiles {
    protected static final Map<String, String> VALUES = Map.of("A", "canary-a", "B", "two\nlines");

    private static final List<String> PIECES = List.of(
            "a",
            "B=",
            " ",
            "\t",
            "\n",
            "\r",
            "\r\n",
            "'",
            "\"",
            "`",
            "\\",
            "\\n",
            "#",
            "$",
            "${A}",
            "$A",
            "=",
            ":",
            "é",
            "\u00A0",
            "\u0085",
            "\u2028",
            "\uFEFF",
            "export ",
            "encrypted:",
            "op://");

    protected Workbench bench;

    @BeforeEach
    void makeBench(@TempDir Path directory) {
        bench = new Workbench(directory);
    }

    /** As with no --key. */
    protected Access usual() {
        return Access.of(new KeyLocations(bench.environment, bench.directory, Passphrases.NONE).allKeys(false));
    }

    protected static Access named(String keyFile) {
        return Access.of(Keyring.read("the key", bytes(keyFile)));
    }

    protected VaultFile file(String name, Access access) {
        return new VaultFile(name, bench.directory.resolve(name), access);
    }

    protected Map<String, String> read(String name, Access access) {
        return revealed(file(name, access).open().values());
    }

    protected void create(Format format, String name, Access access, Recipient... recipients) {
        VaultFile file = file(name, access);
        OpenVault vault = format.create(name, List.of(recipients), file.access());
        new TreeMap<>(VALUES).forEach((key, value) -> vault.set(secret(key, value)));
        assertThat(file.create(vault)).isTrue();
    }

    /** Gives the warnings. */
    protected String edit(String name, Access access, Consumer<OpenVault> edit) {
        var opened = new ArrayList<OpenVault>();
        file(name, access).edit((_, open) -> {
            opened.add(open);
            edit.accept(open);
        });
        return opened.getFirst().warnings().toString();
    }

    protected static void rotate(OpenVault vault) {
        ((OpenVault.Rotatable) vault).rotate();
    }

    /** Runs the check on what a crash after each write of an edit would leave, and gives the number of writes. */
    protected int afterEachStep(String name, Access access, Consumer<OpenVault> edit, Runnable check)
            throws IOException {
        OpenVault vault = file(name, access).open();
        edit.accept(vault);
        byte[] content = vault.save();
        var steps = new ArrayList<>(vault.sideEdits());
        steps.addFirst(new SideEdit(SideEdit.When.AFTER, name, false, _ -> content));
        steps.sort(Comparator.comparing(SideEdit::when));
        for (SideEdit step : steps) {
            AtomicFile.put(step.file(), bench.directory.resolve(step.file()), AtomicFile.Access.OWNER, step.change());
            var left = new HashMap<Path, byte[]>();
            for (Path each : files()) {
                left.put(each, Files.readAllBytes(each));
            }
            check.run();
            for (Path each : files()) {
                Files.delete(each);
            }
            for (Map.Entry<Path, byte[]> each : left.entrySet()) {
                Files.write(each.getKey(), each.getValue());
            }
        }
        return steps.size();
    }

    private List<Path> files() throws IOException {
        try (Stream<Path> files = Files.list(bench.directory)) {
            return files.filter(Files::isRegularFile).toList();
        }
    }

    /** Sets awkward values one by one, and gives those that were not refused by name. */
    protected static Map<String, String> setAwkwardValues(OpenVault vault, int count) {
        var random = new Random(4);
        var taken = new LinkedHashMap<>(revealed(vault.values()));
        for (int i = 0; i < count; i++) {
            String value = awkwardText(random, 6);
            try {
                vault.set(secret("V" + i, value));
                taken.put("V" + i, value);
            } catch (ProblemException e) {
                assertThat(e.reason()).isEqualTo(Reason.INVALID_VALUE);
                assertThat(e).hasMessageContaining("V" + i);
            }
        }
        assertThat(taken).hasSizeBetween(count / 2, count);
        return taken;
    }

    public static String awkwardText(Random random, int mostPieces) {
        return random.ints(random.nextInt(mostPieces + 1), 0, PIECES.size())
                .mapToObj(PIECES::get)
                .collect(Collectors.joining());
    }

    protected static byte[] edited(byte[] content, Access access, Consumer<OpenVault> edit) {
        OpenVault vault = Vaults.parse("v", content).open(access);
        edit.accept(vault);
        return vault.save();
    }

    protected static Merged merge(byte[] base, byte[] ours, byte[] theirs, Access access) {
        return Vaults.parse("v", ours)
                .merge(Optional.of(Vaults.parse("v", base)), Vaults.parse("v", theirs), access)
                .orElseThrow();
    }

    protected static Map<String, String> values(byte[] content, Access access) {
        return revealed(Vaults.parse("v", content).open(access).values());
    }
}
