package dev.secretenv.resolver.vault.dotenvvault;

import dev.secretenv.resolver.Limits;
import dev.secretenv.resolver.Problem;
import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.dotenv.NodeDotenv;
import dev.secretenv.resolver.keys.DotenvKeys;
import dev.secretenv.resolver.keys.DotenvVaultKey;
import dev.secretenv.resolver.keys.Gcm;
import dev.secretenv.resolver.keys.KeyText;
import dev.secretenv.resolver.keys.Keyring;
import dev.secretenv.resolver.vault.Ability;
import dev.secretenv.resolver.vault.Access;
import dev.secretenv.resolver.vault.Content;
import dev.secretenv.resolver.vault.Format;
import dev.secretenv.resolver.vault.Merged;
import dev.secretenv.resolver.vault.Neighbours;
import dev.secretenv.resolver.vault.OpenVault;
import dev.secretenv.resolver.vault.Vault;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.SequencedMap;
import java.util.Set;
import java.util.stream.Collectors;

/** {@code .env.vault}: one line for each environment, which holds a whole .env file under that environment's key. */
final class DotenvVault implements Vault {
    static final String MARK = "DOTENV_VAULT";
    static final String DEVELOPMENT = "development";
    private static final String PREFIX = MARK + "_";

    /** A nonce and a tag, in base64. The lines of versions and settings are shorter. */
    private static final int SHORTEST_CIPHERTEXT = 38;

    private final Content content;
    private final NodeDotenv file;
    private final SequencedMap<String, String> lines;

    DotenvVault(Content content) {
        this.content = content;
        this.file = NodeDotenv.parse(content.origin(), content.text().content());
        this.lines = file.revealValues();
    }

    /** A plain .env file may have some of the tool's settings among its values. */
    boolean isOne() {
        boolean labelled = origin().endsWith(".vault")
                || content.text().content().stripLeading().startsWith("#/-------------------.env.vault-");
        if (labelled) {
            return lines.keySet().stream().anyMatch(name -> name.equals(MARK) || name.startsWith(PREFIX));
        }
        return lines.keySet().stream().allMatch(name -> name.startsWith("DOTENV_"))
                && (isHosted() || !environments().isEmpty());
    }

    boolean isHosted() {
        return lines.getOrDefault(MARK, "").startsWith("vlt_");
    }

    @Override
    public String origin() {
        return content.origin();
    }

    @Override
    public Format format() {
        return new DotenvVaultFormat();
    }

    @Override
    public Set<Ability> abilities() {
        return Set.of(Ability.ROTATION);
    }

    @Override
    public List<String> environments() {
        return lines.keySet().stream()
                .flatMap(line -> environmentOf(line).stream())
                .map(environment -> environment.equals(DEVELOPMENT) ? "" : environment)
                .toList();
    }

    @Override
    public Map<String, SecretValue> exposed() {
        var exposed = new LinkedHashMap<String, SecretValue>();
        lines.forEach((name, value) -> {
            if (!name.equals(MARK) && !name.startsWith(PREFIX)) {
                exposed.put(name, SecretValue.of(value));
            }
        });
        return exposed;
    }

    @Override
    public OpenVault open(Access access) {
        var setbacks = new ArrayList<Problem>();
        List<DotenvVaultKey> keys = keys(access, setbacks);
        return open(wanted(access, keys, setbacks), keys, setbacks, access.neighbours());
    }

    /** The first of the environments that one of its own keys opens. */
    OpenEnvironment open(
            List<String> wanted, List<DotenvVaultKey> keys, List<Problem> setbacks, Neighbours neighbours) {
        List<String> present = wanted.stream()
                .filter(environment ->
                        !lines.getOrDefault(lineOf(environment), "").isEmpty())
                .toList();
        if (present.isEmpty()) {
            throw lacks(wanted.getFirst());
        }
        List<DotenvVaultKey> candidates =
                keys.stream().filter(key -> present.contains(key.environment())).toList();
        int passes = 0;
        for (DotenvVaultKey key : candidates) {
            Limits.checkPasses(origin(), ++passes, content.bytes().length);
            Optional<byte[]> plain = decrypt(key);
            if (plain.isPresent()) {
                return new OpenEnvironment(this, key, plain.get(), neighbours);
            }
        }
        String what = describe(present.getFirst());
        throw Keyring.noMatch(
                candidates.isEmpty()
                        ? "there is no key for " + what
                        : "no key opens " + what + ": either the key is an old or another one, or the file was changed",
                "give that environment's DOTENV_KEY, or the " + DotenvKeys.FILE + " that has it",
                setbacks);
    }

    @Override
    public Optional<Merged> merge(Optional<Vault> base, Vault theirs, Access access) {
        if (!(theirs instanceof DotenvVault other)) {
            throw new ProblemException(
                    Reason.UNSUPPORTED,
                    origin() + " is in dotenv-vault format on one side only",
                    "take one side whole, and set the other side's values again");
        }
        DotenvVault ancestor = base.filter(DotenvVault.class::isInstance)
                .map(DotenvVault.class::cast)
                .orElseGet(() -> new DotenvVault(new Content(origin(), new byte[0])));
        return Optional.of(new Merge(ancestor, this, other, access).result());
    }

    static List<DotenvVaultKey> keys(Access access, List<Problem> setbacks) {
        return access.keys().beside(access.neighbours()::read).toolKeys(DotenvVaultKey.class, setbacks);
    }

    /** A DOTENV_KEY that cannot be read has asked for some environment, and development is no answer to that. */
    static List<String> wanted(Access access, List<DotenvVaultKey> keys, List<Problem> setbacks) {
        if (!access.environment().isEmpty()) {
            return List.of(access.environment().toLowerCase(Locale.ROOT));
        }
        List<String> selected = keys.stream()
                .filter(DotenvVaultKey::selects)
                .map(DotenvVaultKey::environment)
                .distinct()
                .toList();
        if (selected.isEmpty()) {
            ProblemException.throwIfAny(setbacks);
        }
        return selected.isEmpty() ? List.of(DEVELOPMENT) : selected;
    }

    Optional<byte[]> decrypt(DotenvVaultKey key) {
        byte[] sealed = KeyText.base64(lines.getOrDefault(lineOf(key.environment()), ""))
                .filter(bytes -> bytes.length >= Gcm.NONCE_BYTES + Gcm.TAG_BYTES)
                .orElseThrow(() -> new ProblemException(
                        Reason.INVALID_VAULT,
                        describe(key.environment()) + " is cut short, or not base64",
                        "restore the file from Git"));
        return Gcm.open(key.key(), sealed);
    }

    byte[] bytes() {
        return content.bytes();
    }

    SequencedMap<String, String> lines() {
        return lines;
    }

    byte[] edited(Map<String, String> changed, Set<String> removed) {
        return content.text().encode(file.revealEdited(changed, removed));
    }

    Optional<String> environmentOf(String line) {
        return line.startsWith(PREFIX) && lines.getOrDefault(line, "").length() >= SHORTEST_CIPHERTEXT
                ? Optional.of(line.substring(PREFIX.length()).toLowerCase(Locale.ROOT))
                : Optional.empty();
    }

    static String lineOf(String environment) {
        return PREFIX + environment.toUpperCase(Locale.ROOT);
    }

    String describe(String environment) {
        return "the environment " + Problem.show(environment) + " of " + origin();
    }

    private ProblemException lacks(String environment) {
        String others = lines.keySet().stream()
                .flatMap(line -> environmentOf(line).stream())
                .collect(Collectors.joining(", "));
        return new ProblemException(
                Reason.NOT_FOUND,
                origin() + " has no environment " + Problem.show(environment) + "; it has "
                        + (others.isEmpty() ? "none" : Problem.show(others)),
                "choose one that it has, or add this one with dotenv-vault's `build`");
    }
}
