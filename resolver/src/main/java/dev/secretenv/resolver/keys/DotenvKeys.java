package dev.secretenv.resolver.keys;

import dev.secretenv.resolver.Limits;
import dev.secretenv.resolver.Problem;
import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.dotenv.NodeDotenv;
import dev.secretenv.resolver.file.Text;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** {@code .env.keys}, which dotenv-vault and dotenvx share. Each entry, like each of their variables, is a list. */
public final class DotenvKeys {
    public static final String FILE = ".env.keys";

    private DotenvKeys() {}

    /** The change to the file that puts a key first in an entry's list. */
    public static UnaryOperator<byte[]> adding(String entryName, SecretValue spelled) {
        return content -> edit(content, entryName, keys -> {
            var longer = new LinkedHashSet<>(List.of(spelled.revealText().orElseThrow()));
            longer.addAll(keys);
            return List.copyOf(longer);
        });
    }

    /** The change that takes a key off an entry's list. Any other stays, since something else may need it. */
    public static UnaryOperator<byte[]> retiring(String entryName, SecretValue key) {
        return content -> edit(
                content,
                entryName,
                keys -> keys.stream()
                        .filter(each -> !KeyText.hex(each)
                                .or(() -> DotenvVaultKey.parse(each).map(DotenvVaultKey::key))
                                .equals(Optional.of(key)))
                        .toList());
    }

    private static byte[] edit(byte[] content, String entryName, UnaryOperator<List<String>> change) {
        Text text = Text.decode(FILE, content);
        NodeDotenv file = NodeDotenv.parse(FILE, text.content());
        List<String> before = items(FILE, file.revealValues().getOrDefault(entryName, ""));
        List<String> after = change.apply(before);
        return after.equals(before)
                ? content
                : text.encode(file.revealEdited(Map.of(entryName, String.join(",", after)), Set.of()));
    }

    /** The keys among a file's entries. With {@code maySelect}, those of just one environment also ask for it. */
    static List<ToolKey> parse(String origin, String text, boolean maySelect) {
        var keys = new ArrayList<ToolKey>();
        var problems = new ArrayList<Problem>();
        NodeDotenv.parse(origin, text).revealValues().forEach((name, list) -> {
            String where = Problem.show(name) + " in " + origin;
            try {
                if (DotenvxKey.isVariable(name)) {
                    keys.addAll(dotenvxKeys(where, name, list));
                } else if (name.equals(DotenvVaultKey.VARIABLE) || name.startsWith(DotenvVaultKey.VARIABLE + "_")) {
                    keys.addAll(vaultKeys(where, list));
                }
            } catch (ProblemException e) {
                if (problems.isEmpty()) {
                    problems.addAll(e.problems());
                }
            }
            Limits.checkRecipients(origin, keys.size());
        });
        if (keys.isEmpty()) {
            ProblemException.throwIfAny(problems);
        }
        return selectingIfAlone(keys, maySelect);
    }

    static List<ToolKey> selectingIfAlone(List<? extends ToolKey> keys, boolean maySelect) {
        long environments = keys.stream()
                .flatMap(key -> key instanceof DotenvVaultKey each ? Stream.of(each.environment()) : Stream.empty())
                .distinct()
                .count();
        return keys.stream()
                .<ToolKey>map(key ->
                        key instanceof DotenvVaultKey each ? each.selecting(maySelect && environments == 1) : key)
                .toList();
    }

    /** As in the tools, a malformed item matters only if there is no other. */
    static List<DotenvVaultKey> vaultKeys(String origin, String list) {
        List<DotenvVaultKey> keys = items(origin, list).stream()
                .flatMap(uri -> DotenvVaultKey.parse(uri).stream())
                .toList();
        if (keys.isEmpty()) {
            throw DotenvVaultKey.malformed(origin);
        }
        return keys;
    }

    static List<DotenvxKey> dotenvxKeys(String origin, String entryName, String list) {
        List<DotenvxKey> keys = items(origin, list).stream()
                .flatMap(hex -> KeyText.hex(hex).stream())
                .map(key -> new DotenvxKey(key, entryName))
                .toList();
        if (keys.isEmpty()) {
            throw DotenvxKey.malformed(origin);
        }
        return keys;
    }

    static List<String> items(String origin, String list) {
        List<String> items = list.replace(',', '\n')
                .lines()
                .map(String::strip)
                .filter(item -> !item.isEmpty())
                .limit(Limits.RECIPIENTS + 1)
                .toList();
        Limits.checkRecipients(origin, items.size());
        return items;
    }
}
