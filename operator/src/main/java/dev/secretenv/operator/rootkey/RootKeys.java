package dev.secretenv.operator.rootkey;

import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.age.X25519Identity;
import java.security.SecureRandom;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The cluster's root keys, by serial number. The highest is the current one, and all of them decrypt. */
public final class RootKeys implements RootKeyState {
    private static final String ENTRY_PREFIX = "key-";
    private static final Pattern ENTRY = Pattern.compile(ENTRY_PREFIX + "([1-9][0-9]{0,8})");

    private final NavigableMap<Integer, RootKey> keys;

    private RootKeys(NavigableMap<Integer, RootKey> keys) {
        this.keys = keys;
    }

    /** The entries of a new root key Secret. */
    static Map<String, SecretValue> generateEntries(SecureRandom random) {
        return Map.of(ENTRY_PREFIX + 1, RootKey.generate(random).encode());
    }

    /** One bad entry spoils all: skipping it could quietly make an older key the current one. */
    public static RootKeyState parse(Map<String, SecretValue> entries) {
        var keys = new TreeMap<Integer, RootKey>();
        for (var entry : new TreeMap<>(entries).entrySet()) {
            var name = ENTRY.matcher(entry.getKey());
            if (!name.matches()) {
                return new Damaged("has an entry that is not named key-NUMBER");
            }
            var key = RootKey.parse(entry.getValue());
            if (key.isEmpty()) {
                return new Damaged("has an entry, " + entry.getKey() + ", that is not an intact version 1 root key");
            }
            keys.put(Integer.valueOf(name.group(1)), key.get());
        }
        return keys.isEmpty() ? new Damaged("is empty") : new RootKeys(keys);
    }

    /** The namespace's identities, the current one first. */
    public List<X25519Identity> identities(String namespace) {
        return keys.descendingMap().values().stream()
                .map(key -> key.identity(namespace))
                .toList();
    }

    /** The key for one resource's revisions. It comes from the oldest root key, so adding a key changes no revision. */
    public SecretValue revisionKey(String uid) {
        return keys.firstEntry().getValue().revisionKey(uid);
    }

    /** Names the keys by their check values, for the log. */
    @Override
    public String toString() {
        return keys.entrySet().stream()
                .map(entry -> ENTRY_PREFIX + entry.getKey() + " (check "
                        + entry.getValue().check() + ")")
                .collect(Collectors.joining(", "));
    }
}
