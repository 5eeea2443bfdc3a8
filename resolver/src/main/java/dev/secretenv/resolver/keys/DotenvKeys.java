package dev.secretenv.resolver.keys;

import dev.secretenv.resolver.Limits;
import dev.secretenv.resolver.Problem;
import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.Warning;
import dev.secretenv.resolver.dotenv.NodeDotenv;
import dev.secretenv.resolver.file.Text;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.bouncycastle.crypto.digests.SHA256Digest;

/** {@code .env.keys}, which dotenv-vault and dotenvx share. Each entry, like each of their variables, is a list. */
public final class DotenvKeys {
    public static final String FILE = ".env.keys";

    /** Lists a hash of each key that a rotation replaced. A key's place in a list cannot say so: it may be another file's. */
    private static final String RETIRED = "SECRETENV_RETIRED_KEYS";

    private DotenvKeys() {}

    /** The change to the file that puts a key first in an entry's list. */
    public static UnaryOperator<byte[]> adding(String entryName, SecretValue spelled) {
        return content -> edit(content, entryName, keys -> {
            var longer = new LinkedHashSet<>(List.of(spelled.revealText().orElseThrow()));
            longer.addAll(keys);
            return List.copyOf(longer);
        });
    }

    /**
     * The change that puts a new key first and marks the old one as retired. That stays in the file, or joins it, since
     * other directories, branches and commits may have no other.
     */
    public static UnaryOperator<byte[]> replacing(
            String entryName, SecretValue old, SecretValue oldSpelled, SecretValue newSpelled) {
        return content -> {
            byte[] kept = edit(
                    content,
                    entryName,
                    keys -> keys.stream().anyMatch(each -> spells(each, old))
                            ? keys
                            : Stream.concat(keys.stream(), oldSpelled.revealText().stream())
                                    .toList());
            byte[] marked = adding(RETIRED, SecretValue.of(mark(old))).apply(kept);
            byte[] result = adding(entryName, newSpelled).apply(marked);
            // A file with too many keys to read would open nothing.
            parse(FILE, Text.decode(FILE, result).content(), false);
            return result;
        };
    }

    private static boolean spells(String item, SecretValue key) {
        return KeyText.hex(item)
                .or(() -> DotenvVaultKey.parse(item).map(DotenvVaultKey::key))
                .equals(Optional.of(key));
    }

    /** Whether the file with this content says that a rotation replaced the key. */
    public static boolean isRetired(Optional<byte[]> content, SecretValue key) {
        return content.map(
                        bytes -> NodeDotenv.parse(FILE, Text.decode(FILE, bytes).content())
                                .revealValues())
                .filter(entries ->
                        items(FILE, entries.getOrDefault(RETIRED, "")).contains(mark(key)))
                .isPresent();
    }

    public static Warning oldKeyIsKept(String entryName) {
        return new Warning(
                "the old key is kept in " + FILE + ", later in the list of " + Problem.show(entryName)
                        + ", for other vaults, branches and commits",
                "remove it from there once nothing needs it");
    }

    private static String mark(SecretValue key) {
        var digest = new SHA256Digest();
        digest.update(key.reveal(), 0, key.length());
        byte[] hash = new byte[digest.getDigestSize()];
        digest.doFinal(hash, 0);
        return HexFormat.of().formatHex(hash, 0, 8);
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
