package dev.secretenv.resolver.vault.dotenvvault;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.secretenv.resolver.Problem;
import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.Warning;
import dev.secretenv.resolver.dotenv.NodeDotenv;
import dev.secretenv.resolver.keys.DotenvKeys;
import dev.secretenv.resolver.keys.DotenvVaultKey;
import dev.secretenv.resolver.keys.Gcm;
import dev.secretenv.resolver.keys.ToolKey;
import dev.secretenv.resolver.vault.Access;
import dev.secretenv.resolver.vault.Content;
import dev.secretenv.resolver.vault.Neighbours;
import dev.secretenv.resolver.vault.OpenVault;
import dev.secretenv.resolver.vault.SideEdit;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SequencedMap;
import java.util.SequencedSet;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/** One environment of the file. Saving changes its line and no other. */
final class OpenEnvironment implements OpenVault.Rotatable {
    private final DotenvVault vault;
    private final DotenvVaultKey opener;
    private final Neighbours neighbours;
    private final NodeDotenv plain;
    private final Map<String, String> original;
    private final SequencedMap<String, String> values;
    private final List<SideEdit> sideEdits = new ArrayList<>();
    private final Set<Warning> warnings = new LinkedHashSet<>();
    private DotenvVaultKey key;

    OpenEnvironment(DotenvVault vault, DotenvVaultKey opener, byte[] decrypted, Neighbours neighbours) {
        String origin = vault.describe(opener.environment());
        this.vault = vault;
        this.opener = opener;
        this.key = opener;
        this.neighbours = neighbours;
        this.plain = NodeDotenv.parse(
                origin,
                SecretValue.of(decrypted)
                        .revealText()
                        .orElseThrow(() -> new ProblemException(
                                Reason.UNREADABLE_TEXT,
                                origin + " decrypts, but is not UTF-8",
                                "save its .env file as UTF-8, and build the vault again")));
        this.original = plain.revealValues();
        this.values = plain.revealValues();
    }

    static OpenEnvironment create(String origin, Access access) {
        var setbacks = new ArrayList<Problem>();
        List<DotenvVaultKey> keys = DotenvVault.keys(access, setbacks);
        String environment = DotenvVault.wanted(access, keys, setbacks).getFirst();
        Optional<DotenvVaultKey> atHand = keys.stream()
                .filter(key -> key.environment().equals(environment))
                .findFirst();
        var open = new OpenEnvironment(
                new DotenvVault(new Content(origin, new byte[0])),
                atHand.orElseGet(() -> new DotenvVaultKey(Gcm.newKey(), environment, false)),
                new byte[0],
                access.neighbours());
        if (atHand.isEmpty()) {
            open.storeKey(DotenvKeys.adding(open.key.entryName(), SecretValue.of(open.key.revealUri())));
        }
        return open;
    }

    @Override
    public SequencedSet<String> names() {
        return new LinkedHashSet<>(values.keySet());
    }

    @Override
    public SequencedMap<String, SecretValue> values(Predicate<String> wanted) {
        var chosen = new LinkedHashMap<String, SecretValue>();
        values.forEach((name, value) -> {
            if (wanted.test(name)) {
                chosen.put(name, SecretValue.of(value));
            }
        });
        return chosen;
    }

    @Override
    public List<Warning> warnings() {
        return List.copyOf(warnings);
    }

    @Override
    public void set(Map<String, SecretValue> changes) {
        changes.forEach((name, value) -> {
            if (!value.revealText()
                    .filter(text -> text.equals(values.get(name)))
                    .isPresent()) {
                values.put(name, NodeDotenv.revealFitting(name, value));
            }
        });
    }

    @Override
    public void unset(String name) {
        values.remove(name);
    }

    @Override
    public void rotate() {
        key = new DotenvVaultKey(Gcm.newKey(), opener.environment(), false);
        sideEdits.clear();
        storeKey(DotenvKeys.replacing(
                key.entryName(), opener.key(), SecretValue.of(opener.revealUri()), SecretValue.of(key.revealUri())));
        warnings.add(DotenvKeys.oldKeyIsKept(key.entryName()));
    }

    boolean isUnderRetiredKey() {
        return DotenvKeys.isRetired(neighbours.read(DotenvKeys.FILE), key.key());
    }

    private void storeKey(UnaryOperator<byte[]> change) {
        sideEdits.add(new SideEdit(SideEdit.When.BEFORE, DotenvKeys.FILE, true, change));
        warnings.add(new Warning(
                vault.describe(key.environment()) + " has a new key, which is " + key.entryName() + " in "
                        + DotenvKeys.FILE,
                "give it to your teammates, and to each deployment as DOTENV_KEY before this vault reaches it"));
    }

    @Override
    public SecretValue keyIdentity() {
        return key.key();
    }

    @Override
    public byte[] save() {
        if (values.equals(original) && key.equals(opener) && vault.bytes().length > 0) {
            return vault.bytes();
        }
        byte[] content = vault.edited(Map.of(DotenvVault.lineOf(key.environment()), ciphertext()), Set.of());
        var back = new DotenvVault(new Content("the new " + vault.origin(), content));
        if (!new OpenEnvironment(back, key, back.decrypt(key).orElseThrow(), neighbours).values.equals(values)) {
            throw new IllegalStateException("the new content of " + vault.origin() + " does not read back");
        }
        if (isUnderRetiredKey()) {
            warnings.add(ToolKey.underRetiredKey(vault.describe(key.environment())));
        }
        if (vault.isHosted()) {
            warnings.add(new Warning(
                    vault.origin() + " is built by a dotenv-vault server, whose next build undoes this change",
                    "make the change there too"));
        }
        return content;
    }

    /** The present values under the present key, as the file's line has them. */
    String ciphertext() {
        var changed = new LinkedHashMap<>(values);
        changed.entrySet().removeIf(each -> each.getValue().equals(original.get(each.getKey())));
        var removed = new HashSet<>(original.keySet());
        removed.removeAll(values.keySet());
        byte[] text = plain.revealEdited(changed, removed).getBytes(UTF_8);
        return Base64.getEncoder().encodeToString(Gcm.seal(key.key(), text));
    }

    @Override
    public List<SideEdit> sideEdits() {
        return List.copyOf(sideEdits);
    }
}
