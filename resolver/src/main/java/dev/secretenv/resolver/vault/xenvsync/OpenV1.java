package dev.secretenv.resolver.vault.xenvsync;

import dev.secretenv.resolver.Problem;
import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.Warning;
import dev.secretenv.resolver.keys.Gcm;
import dev.secretenv.resolver.keys.Passphrases;
import dev.secretenv.resolver.keys.ToolKey;
import dev.secretenv.resolver.keys.XenvsyncKey;
import dev.secretenv.resolver.vault.Access;
import dev.secretenv.resolver.vault.Content;
import dev.secretenv.resolver.vault.SideEdit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * A vault under the directory's one key. A rotation stores the new key beside the old, moves every vault to it, and only
 * then lets it replace the old. Reading tries both, so each vault opens at every step. The old key is kept, since
 * other directories, branches and commits may have no other.
 */
final class OpenV1 extends OpenXenvsync {
    private final XenvsyncKey opener;
    private SecretValue key;
    private List<SideEdit> sideEdits = List.of();

    OpenV1(XenvsyncVault vault, Payload payload, XenvsyncKey opener, Access access) {
        super(vault, payload, access);
        this.opener = opener;
        this.key = opener.key();
    }

    @Override
    public SecretValue keyIdentity() {
        return key;
    }

    @Override
    public void rotate() {
        byte[] currentFile = access.neighbours().read(XenvsyncKey.FILE).orElse(new byte[0]);
        byte[] nextFile = access.neighbours().read(XenvsyncKey.NEXT_FILE).orElse(new byte[0]);
        Optional<XenvsyncKey> current = stored(XenvsyncKey.FILE, currentFile);
        Optional<XenvsyncKey> unfinished = stored(XenvsyncKey.NEXT_FILE, nextFile)
                .filter(next -> !current.map(XenvsyncKey::key).equals(Optional.of(next.key())));
        List<SecretValue> retired = quietly(
                XenvsyncKey.OLD_FILE, current.flatMap(XenvsyncKey::passphrase).or(opener::passphrase));
        if (current.isPresent() && !isOpener(current) && !isOpener(unfinished) && !retired.contains(opener.key())) {
            throw new ProblemException(
                    Reason.INVALID_KEY,
                    XenvsyncKey.FILE + " is not the key of " + vault.origin() + ", and a rotation would replace it",
                    "move the vault to a directory of its own, and rotate it there");
        }
        XenvsyncKey old = current.orElse(opener);
        XenvsyncKey target = unfinished.orElseGet(() -> new XenvsyncKey(Gcm.newKey(), old.passphrase()));
        byte[] targetFile = unfinished.isPresent() ? nextFile : target.revealFile();

        var edits = new ArrayList<SideEdit>();
        edits.add(replacing(SideEdit.When.BEFORE, XenvsyncKey.NEXT_FILE, nextFile, targetFile));
        boolean keepsOld = !old.key().equals(target.key());
        if (keepsOld) {
            edits.add(new SideEdit(
                    SideEdit.When.BEFORE,
                    XenvsyncKey.OLD_FILE,
                    true,
                    XenvsyncKey.keeping(current.isPresent() ? currentFile : old.revealFile())));
        }
        Frame.neighbours(access, warnings::add).forEach((name, frame) -> {
            if (frame.slots().isEmpty()
                    && Gcm.open(target.key(), frame.sealed()).isEmpty()) {
                Stream.concat(Stream.of(old.key()), retired.stream())
                        .filter(from -> Gcm.open(from, frame.sealed()).isPresent())
                        .findFirst()
                        .ifPresentOrElse(
                                from -> edits.add(new SideEdit(
                                        SideEdit.When.AFTER, name, false, moving(name, from, target.key()))),
                                () -> warnings.add(new Warning(
                                        Problem.show(name) + " does not open with this key, and is left as it is",
                                        "rotate it with its own key")));
            }
        });
        edits.add(replacing(SideEdit.When.AFTER, XenvsyncKey.FILE, currentFile, targetFile));
        edits.add(new SideEdit(
                SideEdit.When.AFTER,
                XenvsyncKey.NEXT_FILE,
                true,
                content -> Arrays.equals(content, targetFile) ? new byte[0] : content));
        sideEdits = List.copyOf(edits);
        key = target.key();
        if (unfinished.isPresent()) {
            warnings.add(new Warning(
                    "this finishes an interrupted rotation, with the key that it had made",
                    "rotate again if that key may be known to others"));
        }
        warnings.add(new Warning(
                XenvsyncKey.FILE + " has a new key, and the old one no longer opens this directory's vaults",
                "give the file to your teammates and deployments"));
        if (keepsOld) {
            warnings.add(new Warning(
                    "the old key is kept in " + XenvsyncKey.OLD_FILE
                            + ", for other directories' vaults, branches and commits",
                    "remove it from there once nothing needs it"));
        }
    }

    /** Those of a file's keys that open with no prompt. */
    private List<SecretValue> quietly(String name, Optional<SecretValue> passphrase) {
        Optional<byte[]> content = access.neighbours().read(name);
        try {
            return content.stream()
                    .flatMap(bytes -> XenvsyncKey.parseAll(name, bytes, passphrase, Passphrases.NONE).stream())
                    .map(XenvsyncKey::key)
                    .toList();
        } catch (ProblemException e) {
            if (e.reason() != Reason.INVALID_KEY) {
                throw e;
            }
            return List.of();
        }
    }

    /** The present key is looked at first, since each protected one takes a run of scrypt. */
    private boolean isRetired() {
        return access.neighbours().read(XenvsyncKey.OLD_FILE).isPresent()
                && !quietly(XenvsyncKey.FILE, opener.passphrase()).contains(key)
                && quietly(XenvsyncKey.OLD_FILE, opener.passphrase()).contains(key);
    }

    private Optional<XenvsyncKey> stored(String name, byte[] content) {
        return content.length == 0
                ? Optional.empty()
                : Optional.of(XenvsyncKey.parse(name, content, opener.passphrase(), access.passphrases()));
    }

    private boolean isOpener(Optional<XenvsyncKey> other) {
        return other.isPresent() && other.get().key().equals(opener.key());
    }

    /** A key that another process has stored since we looked must not be lost. */
    private static SideEdit replacing(SideEdit.When when, String name, byte[] seen, byte[] wanted) {
        return new SideEdit(when, name, true, content -> {
            if (!Arrays.equals(content, seen) && !Arrays.equals(content, wanted)) {
                throw new ProblemException(
                        Reason.UNAVAILABLE,
                        name + " changed during the rotation",
                        "run `secretenv rotate` again, once no other rotation is running");
            }
            return wanted;
        });
    }

    /** Works on what the file holds once it is locked, which may be newer than what we saw. */
    private static UnaryOperator<byte[]> moving(String name, SecretValue from, SecretValue to) {
        return content -> Frame.parse(new Content(name, content))
                .flatMap(frame -> Gcm.open(from, frame.sealed()).map(plain -> {
                    byte[] moved = frame.withData(to, plain).write();
                    byte[] back = Frame.parse(new Content(name, moved))
                            .flatMap(again -> Gcm.open(to, again.sealed()))
                            .orElseThrow();
                    if (!Arrays.equals(back, plain)) {
                        throw new IllegalStateException("the new content of " + name + " does not read back");
                    }
                    return moved;
                }))
                .orElse(content);
    }

    @Override
    public byte[] save() {
        if (payload.changed() && key.equals(opener.key()) && isRetired()) {
            warnings.add(ToolKey.underRetiredKey(vault.origin()));
        }
        return payload.changed() || !key.equals(opener.key()) ? write(vault.frame()) : vault.content();
    }

    @Override
    public List<SideEdit> sideEdits() {
        return sideEdits;
    }
}
