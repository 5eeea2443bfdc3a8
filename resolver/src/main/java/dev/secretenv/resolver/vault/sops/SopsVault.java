package dev.secretenv.resolver.vault.sops;

import dev.secretenv.resolver.Limits;
import dev.secretenv.resolver.Problem;
import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Randomness;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.file.Text;
import dev.secretenv.resolver.keys.Keyring;
import dev.secretenv.resolver.keys.Recipient;
import dev.secretenv.resolver.vault.Ability;
import dev.secretenv.resolver.vault.Access;
import dev.secretenv.resolver.vault.Content;
import dev.secretenv.resolver.vault.Format;
import dev.secretenv.resolver.vault.OpenVault;
import dev.secretenv.resolver.vault.Vault;
import dev.secretenv.resolver.vault.sops.Outline.Slot;
import java.security.MessageDigest;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;

/** A SOPS file: reading it, checking it, and making a new one. {@link OpenSops} edits it. */
public final class SopsVault implements Vault {
    /** The release of SOPS that our files are tested against. */
    private static final String VERSION = "3.13.3";

    final String origin;
    final byte[] content;
    final Text text;
    final Document document;
    final Selector selector;
    final KeyGroups keyGroups;

    private SopsVault(String origin, byte[] content, Text text, Document document) {
        this.origin = origin;
        this.content = content;
        this.text = text;
        this.document = document;
        this.selector = Selector.of(document.metadata(), why -> Document.broken(origin + ": " + why));
        this.keyGroups = new KeyGroups(origin, document.metadata());
    }

    static Optional<Vault> recognise(Content content) {
        return Container.of(content.normalized())
                .map(container -> new SopsVault(
                        content.origin(),
                        content.bytes(),
                        content.text(),
                        container.read(content.origin(), content.normalized())));
    }

    /**
     * A new, empty vault: YAML or JSON if the name ends so, and otherwise dotenv.
     *
     * @param keys holds the public keys of PGP recipients
     */
    public static OpenVault create(String fileName, CreationRule rule, Keyring keys) {
        var dataKey = SecretValue.of(Randomness.bytes(ValueCipher.KEY_BYTES));
        Branch metadata = Branch.map();
        KeyGroups.create(metadata, rule, dataKey, keys);
        metadata.put(rule.selector().field(), Leaf.of(rule.selector().expression()));
        if (rule.macOnlyEncrypted()) {
            metadata.put("mac_only_encrypted", Leaf.of(true));
        }
        metadata.put("version", Leaf.of(VERSION));
        Container container = Container.forName(fileName);
        var document = new Document(container, List.of(Branch.map()), metadata, container.defaultIndent());
        var vault = new SopsVault(fileName, new byte[0], Text.decode(fileName, new byte[0]), document);
        vault.sign(new Mac(rule.macOnlyEncrypted()), new ValueCipher(dataKey));
        return parse(fileName, vault.write(dataKey, Map.of())).orElseThrow().open(dataKey, keys);
    }

    private static Optional<SopsVault> parse(String origin, byte[] bytes) {
        return recognise(new Content(origin, bytes)).map(SopsVault.class::cast);
    }

    @Override
    public String origin() {
        return origin;
    }

    @Override
    public Format format() {
        return new SopsFormat();
    }

    @Override
    public Set<Ability> abilities() {
        return Set.of(Ability.RECIPIENTS, Ability.ROTATION);
    }

    @Override
    public Optional<List<String>> names() {
        return WrappedEnvFile.isBinaryContainer(this)
                ? Optional.empty()
                : Optional.of(
                        outline().slots.stream().map(Slot::name).distinct().toList());
    }

    @Override
    public List<Recipient> recipients(Access access) {
        return keyGroups.recipients();
    }

    @Override
    public Map<String, SecretValue> exposed() {
        Map<String, SecretValue> exposed = new LinkedHashMap<>();
        for (Slot slot : outline().slots) {
            if (!ValueCipher.isCiphertext(slot.leaf().text().strip())) {
                exposed.put(slot.name(), Plain.of(slot.leaf()).value());
            }
        }
        var comments = new StringJoiner("\n");
        outline().branches.values().forEach(branch -> Comments.inClear(branch).forEach(comments::add));
        if (comments.length() > 0) {
            exposed.put("a comment", SecretValue.of(comments.toString()));
        }
        return exposed;
    }

    @Override
    public OpenVault open(Access access) {
        return open(keyGroups.dataKey(access.keys()), access.keys());
    }

    private OpenSops open(SecretValue dataKey, Keyring keys) {
        Branch metadata = document.metadata();
        if (metadata.text("mac").isEmpty() || metadata.text("lastmodified").isEmpty()) {
            throw tampered(origin + " has lost its MAC, as when a file is cut short");
        }
        var cipher = new ValueCipher(dataKey);
        Outline outline = outline();
        Map<Item, Plain> plaintexts = HashMap.newHashMap(outline.slots.size());
        Mac mac = newMac();
        for (Slot slot : outline.slots) {
            Plain plain = slot.encrypted() ? decrypt(slot, cipher) : Plain.of(slot.leaf());
            plaintexts.put(slot.item(), plain);
            mac.add(slot, plain);
        }
        Optional<Plain> stored =
                cipher.decrypt(metadata.text("mac").strip(), signedTime(metadata.text("lastmodified")));
        if (stored.isEmpty()) {
            throw tampered(origin + " does not match its MAC: its mac or lastmodified line was changed");
        }
        if (!MessageDigest.isEqual(stored.get().bytes(), mac.result().bytes())) {
            throw tampered(origin + " does not match its MAC: entries were added, removed, moved or changed by hand");
        }
        return new OpenSops(this, outline, plaintexts, dataKey, keys);
    }

    /** SOPS signs the time in its own spelling, so a tool that writes Z as +00:00 does no harm. */
    private static String signedTime(String written) {
        if (written.length() == "2026-01-02T03:04:05Z".length()) {
            return written;
        }
        try {
            return DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(
                    OffsetDateTime.parse(written).truncatedTo(ChronoUnit.SECONDS));
        } catch (DateTimeParseException e) {
            return written;
        }
    }

    private Plain decrypt(Slot slot, ValueCipher cipher) {
        Leaf leaf = slot.leaf();
        String stored = leaf.text().strip();
        if (stored.isEmpty()) {
            return new Plain(leaf.type(), new byte[0]);
        }
        if (!ValueCipher.isCiphertext(stored)) {
            throw new ProblemException(
                    Reason.VAULT_TAMPERED,
                    origin + ": " + Problem.show(slot.name()) + " is not encrypted, and must be",
                    "remove the entry, then store the value with `secretenv set`");
        }
        return cipher.decrypt(stored, slot.path())
                .orElseThrow(() -> tampered(origin + ": the value of " + Problem.show(slot.name())
                        + " does not decrypt: it was changed, renamed or copied from another file"));
    }

    Outline outline() {
        return new Outline(origin, document, selector);
    }

    Mac newMac() {
        return new Mac(document.metadata().text("mac_only_encrypted").equalsIgnoreCase("true"));
    }

    void sign(Mac mac, ValueCipher cipher) {
        String now = now();
        document.metadata().put("lastmodified", Leaf.of(now));
        document.metadata().put("mac", Leaf.of(cipher.encrypt(mac.result(), now)));
    }

    /** The document in this file's encoding, after reading it back has given exactly {@code expected}. */
    byte[] write(SecretValue dataKey, Map<String, SecretValue> expected) {
        String written = document.container().write(document).orElseThrow(() -> readOnly("INI"));
        byte[] bytes = text.encode(written.replace("\n", text.lineEnd()));
        Limits.checkSize("the new " + origin, bytes.length);
        if (readsBack(bytes, dataKey, expected)) {
            return bytes;
        }
        throw new ProblemException(
                Reason.INVALID_VALUE,
                origin + " would not read back the same after this change, so it is left as it was",
                "use another name, or make the change with `sops edit`");
    }

    private boolean readsBack(byte[] bytes, SecretValue dataKey, Map<String, SecretValue> expected) {
        try {
            return parse(origin, bytes)
                    .filter(again -> again.keyGroups.recipients().equals(keyGroups.recipients()))
                    .filter(again ->
                            again.open(dataKey, Keyring.of(List.of())).values().equals(expected))
                    .isPresent();
        } catch (ProblemException e) {
            if (e.reason() == Reason.LIMIT_EXCEEDED) {
                throw e;
            }
            return false;
        }
    }

    ProblemException readOnly(String kind) {
        return new ProblemException(
                Reason.UNSUPPORTED,
                origin + " is a SOPS " + kind + " file, which secretenv reads and does not write",
                "change it with `sops edit`, or move its values to a new vault with `secretenv import`");
    }

    static String now() {
        return Instant.now().truncatedTo(ChronoUnit.SECONDS).toString();
    }

    static ProblemException tampered(String cause) {
        return new ProblemException(
                Reason.VAULT_TAMPERED,
                cause,
                "restore the file from Git, and change it only with secretenv or sops. Git cannot merge two edits of"
                        + " a vault: take one side whole");
    }
}
