package dev.secretenv.resolver.vault.dotenvx;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.secretenv.resolver.Problem;
import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.Warning;
import dev.secretenv.resolver.dotenv.EnvEntry;
import dev.secretenv.resolver.dotenv.EnvWriter;
import dev.secretenv.resolver.dotenv.NodeDotenv;
import dev.secretenv.resolver.keys.DotenvKeys;
import dev.secretenv.resolver.keys.DotenvxKey;
import dev.secretenv.resolver.keys.ToolKey;
import dev.secretenv.resolver.vault.Access;
import dev.secretenv.resolver.vault.Content;
import dev.secretenv.resolver.vault.Format;
import dev.secretenv.resolver.vault.OpenVault;
import dev.secretenv.resolver.vault.SideEdit;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SequencedMap;
import java.util.SequencedSet;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Each value is decrypted when it is asked for, and an edit changes only its own lines. */
final class OpenDotenvx implements OpenVault.Rotatable, OpenVault.InPlace {
    /**
     * What an entry means, however it is spelled.
     *
     * @param expanded whether dotenvx would expand something in it, since it is not in single quotes
     */
    record Setting(SecretValue value, EnvEntry.Kind kind, boolean optional, boolean encrypted, boolean expanded) {
        static Setting secret(SecretValue value) {
            return new Setting(value, EnvEntry.Kind.TEXT, false, true, false);
        }
    }

    private final DotenvxVault vault;
    private final PrivateKeys keys;
    private final Access access;
    private final Set<String> singleQuoted;
    private final SequencedSet<String> present;
    private final Map<String, Setting> read = new HashMap<>();
    private final SequencedMap<String, Setting> changed = new LinkedHashMap<>();
    private final List<SideEdit> sideEdits = new ArrayList<>();
    private final Set<Warning> warnings;
    private Optional<DotenvxKey> newKey = Optional.empty();

    OpenDotenvx(DotenvxVault vault, PrivateKeys keys, Access access) {
        this.vault = vault;
        this.keys = keys;
        this.access = access;
        this.singleQuoted = vault.file.singleQuotedNames();
        this.present = new LinkedHashSet<>(vault.entries.keySet());
        this.warnings = new LinkedHashSet<>(vault.file.warnings());
    }

    /** Another environment's key is never taken: whoever has that one would read this one too. */
    static OpenDotenvx create(String origin, Access access) {
        String name = DotenvxKey.VARIABLE + suffix(access);
        Optional<DotenvxKey> atHand = PrivateKeys.atHand(access, new ArrayList<>()).stream()
                .filter(key -> key.entryName().equals(name) || key.entryName().isEmpty())
                .findFirst();
        DotenvxKey key = atHand.orElseGet(() -> new DotenvxKey(Ecies.newPrivateKey(), name));
        String text = DotenvxVault.PUBLIC_KEY + suffix(access) + "=\"" + Ecies.publicKey(key.key()) + "\"\n\n";
        var vault = new DotenvxVault(new Content(origin, text.getBytes(UTF_8)));
        var open = new OpenDotenvx(vault, PrivateKeys.only(vault, key), access);
        if (atHand.isEmpty()) {
            open.store(key, Optional.empty());
        }
        return open;
    }

    private static String suffix(Access access) {
        String file = access.neighbours().ownName();
        String dotted =
                file.startsWith(".env.") ? file.substring(".env".length()) : Format.dotted(access.environment());
        return dotted.toUpperCase(Locale.ROOT).replaceAll("[^A-Z0-9]", "_");
    }

    @Override
    public SequencedSet<String> names() {
        var names = new LinkedHashSet<>(present);
        names.removeIf(name -> !changed.containsKey(name) && stored(name).kind() != EnvEntry.Kind.TEXT);
        return names;
    }

    @Override
    public SequencedMap<String, SecretValue> values(Predicate<String> wanted) {
        var values = new LinkedHashMap<String, SecretValue>();
        names().stream()
                .filter(wanted)
                .forEach(name -> values.put(name, setting(name).value()));
        return values;
    }

    @Override
    public List<EnvEntry> entries(Predicate<String> wanted) {
        return present.stream()
                .filter(wanted)
                .map(name -> {
                    Setting setting = setting(name);
                    int line = vault.entries.containsKey(name) ? stored(name).line() : 0;
                    return new EnvEntry(name, setting.value(), setting.kind(), setting.optional(), line);
                })
                .toList();
    }

    Map<String, Setting> settings() {
        var settings = new LinkedHashMap<String, Setting>();
        present.forEach(name -> settings.put(name, setting(name)));
        return settings;
    }

    private Setting setting(String name) {
        Setting setting = changed.get(name);
        return setting != null ? setting : read.computeIfAbsent(name, _ -> decrypt(stored(name)));
    }

    private Setting decrypt(EnvEntry entry) {
        boolean encrypted = DotenvxVault.isEncrypted(entry);
        SecretValue value = encrypted ? keys.decrypt(entry) : entry.value();
        boolean expanded = entry.kind() == EnvEntry.Kind.TEXT && !singleQuoted.contains(entry.name()) && expands(value);
        if (encrypted && expanded) {
            warnings.add(new Warning(
                    vault.describe(entry) + " has a $ expression, which dotenvx expands and secretenv leaves as text",
                    "put its encrypted:... in single quotes, or set it again with the value written out"));
        }
        return new Setting(
                value, entry.kind(), entry.optional() && entry.kind() != EnvEntry.Kind.TEXT, encrypted, expanded);
    }

    private static boolean expands(SecretValue value) {
        String text = new String(value.reveal(), ISO_8859_1);
        for (int i = text.indexOf('$'); i >= 0; i = text.indexOf('$', i + 1)) {
            char next = i + 1 < text.length() ? text.charAt(i + 1) : ' ';
            if ((next < 0x80 && Character.isLetter(next)) || "_{(".indexOf(next) >= 0 || text.startsWith("\\", i - 1)) {
                return true;
            }
        }
        return false;
    }

    @Override
    public List<Warning> warnings() {
        return List.copyOf(warnings);
    }

    @Override
    public void set(Map<String, SecretValue> values) {
        values.forEach((name, value) -> {
            check(name, value);
            put(name, Setting.secret(SecretValue.of(value.reveal())));
        });
    }

    void become(Map<String, Setting> settings) {
        List.copyOf(present).stream()
                .filter(name -> !settings.containsKey(name))
                .forEach(this::unset);
        settings.forEach(this::put);
    }

    private void put(String name, Setting setting) {
        if (!present.contains(name) || !holds(name, setting)) {
            present.add(name);
            changed.put(name, setting);
        }
    }

    /** Setting a value again is how a damaged one is mended. */
    private boolean holds(String name, Setting setting) {
        try {
            return setting(name).equals(setting);
        } catch (ProblemException e) {
            return false;
        }
    }

    @Override
    public void unset(String name) {
        present.remove(name);
        changed.remove(name);
    }

    @Override
    public void rotate() {
        settings().forEach((name, setting) -> {
            if (setting.encrypted()) {
                changed.put(name, setting);
            }
        });
        String name = DotenvxKey.VARIABLE + publicKeyName().substring(DotenvxVault.PUBLIC_KEY.length());
        var key = new DotenvxKey(Ecies.newPrivateKey(), name);
        newKey = Optional.of(key);
        sideEdits.clear();
        store(key, keys.ownIfAtHand());
    }

    boolean isUnderRetiredKey() {
        return newKey.or(keys::ownIfAtHand).filter(this::isRetired).isPresent();
    }

    private boolean isRetired(DotenvxKey key) {
        return DotenvKeys.isRetired(access.neighbours().read(DotenvKeys.FILE), key.key());
    }

    private void store(DotenvxKey key, Optional<DotenvxKey> replaced) {
        SecretValue spelled = SecretValue.of(key.revealHex());
        UnaryOperator<byte[]> change = replaced.map(old ->
                        DotenvKeys.replacing(key.entryName(), old.key(), SecretValue.of(old.revealHex()), spelled))
                .orElseGet(() -> DotenvKeys.adding(key.entryName(), spelled));
        sideEdits.add(new SideEdit(SideEdit.When.BEFORE, DotenvKeys.FILE, true, change));
        warnings.add(new Warning(
                vault.origin() + " has a new key, which is " + key.entryName() + " in " + DotenvKeys.FILE,
                "give it to your teammates, and to each deployment before this file reaches it"));
        replaced.ifPresent(_ -> warnings.add(DotenvKeys.oldKeyIsKept(key.entryName())));
    }

    /** The public key, which stands for the private one. */
    @Override
    public SecretValue keyIdentity() {
        return SecretValue.of(
                newKey.isEmpty() && vault.publicKey.isPresent()
                        ? DotenvxVault.revealText(vault.publicKey.get()).toLowerCase(Locale.ROOT)
                        : Ecies.publicKey(newKey.orElseGet(keys::own).key()));
    }

    @Override
    public byte[] save() {
        var removed = new HashSet<>(vault.entries.keySet());
        removed.removeAll(present);
        if (changed.isEmpty() && removed.isEmpty() && newKey.isEmpty()) {
            return vault.content.bytes();
        }
        Optional<DotenvxKey> key = changed.values().stream().anyMatch(Setting::encrypted)
                ? Optional.of(newKey.orElseGet(keys::own))
                : newKey;
        Optional<UnaryOperator<byte[]>> sealer = key.map(each -> Ecies.sealerFor(each.key()));
        var spellings = new LinkedHashMap<String, String>();
        if (newKey.isPresent() || vault.publicKey.isEmpty()) {
            spellings.put(publicKeyName(), '"' + keyIdentity().revealText().orElseThrow() + '"');
        }
        changed.forEach((name, setting) -> spellings.put(name, spell(name, setting, sealer)));
        byte[] content = vault.file.revealRespelled(spellings, removed);
        readBack(new DotenvxVault(new Content("the new " + vault.origin(), content)), key);
        if (key.or(keys::ownIfAtHand).filter(this::isRetired).isPresent()) {
            warnings.add(ToolKey.underRetiredKey(vault.origin()));
        }
        return content;
    }

    /** In single quotes, dotenvx too takes a value as final. One that it expanded before still is. */
    private String spell(String name, Setting setting, Optional<UnaryOperator<byte[]>> sealer) {
        if (setting.encrypted()) {
            String quote = setting.expanded() ? "\"" : "'";
            byte[] message = sealer.orElseThrow().apply(setting.value().reveal());
            return quote + DotenvxVault.ENCRYPTED + Base64.getEncoder().encodeToString(message) + quote;
        }
        String text = setting.value().revealText().orElseThrow();
        if (setting.expanded() && text.chars().noneMatch(c -> "\"\\\r".indexOf(c) >= 0)) {
            return '"' + text + '"';
        }
        String line = EnvWriter.revealLine(new EnvEntry(name, setting.value(), setting.kind(), setting.optional(), 0));
        return line.substring(name.length() + 1, line.length() - 1);
    }

    private void readBack(DotenvxVault back, Optional<DotenvxKey> key) {
        boolean same = back.entries.keySet().equals(present);
        for (EnvEntry entry : back.entries.values()) {
            Setting setting = changed.get(entry.name());
            Optional<SecretValue> value = setting != null && setting.encrypted()
                    ? Ecies.open(key.orElseThrow().key(), back.ciphertext(entry))
                    : Optional.of(entry.value());
            same &= value.equals(Optional.of(
                    setting != null ? setting.value() : stored(entry.name()).value()));
        }
        if (!same) {
            throw new IllegalStateException("the new content of " + vault.origin() + " does not read back");
        }
    }

    @Override
    public List<SideEdit> sideEdits() {
        return List.copyOf(sideEdits);
    }

    private String publicKeyName() {
        return vault.publicKey.map(EnvEntry::name).orElseGet(() -> DotenvxVault.PUBLIC_KEY + suffix(access));
    }

    private EnvEntry stored(String name) {
        return Objects.requireNonNull(vault.entries.get(name));
    }

    private static void check(String name, SecretValue value) {
        if (!EnvWriter.isName(name) || !NodeDotenv.isName(name) || DotenvxVault.isPublicKeyName(name)) {
            throw new ProblemException(
                    Reason.INVALID_NAME,
                    "a dotenvx file cannot hold the name " + Problem.show(name),
                    "use a name of letters, digits and _ . - that does not start with " + DotenvxVault.PUBLIC_KEY);
        }
        Optional<String> text = value.revealText().filter(_ -> !value.holdsNul());
        // dotenvx looks at a value again once it is decrypted.
        if (text.isEmpty()
                || Stream.of(DotenvxVault.ENCRYPTED, "op://", "bw://").anyMatch(text.get()::startsWith)) {
            throw new ProblemException(
                    Reason.INVALID_VALUE,
                    "dotenvx cannot read the value of " + Problem.show(name) + ", which "
                            + (text.isEmpty()
                                    ? "holds a NUL, or is not UTF-8 text"
                                    : "starts like a ciphertext or a reference"),
                    "encode it as base64, or change the vault's format with `secretenv convert --to sops`");
        }
    }
}
