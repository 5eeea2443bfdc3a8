package dev.secretenv.resolver.vault;

import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.file.AtomicFile;
import dev.secretenv.resolver.file.FileInput;
import dev.secretenv.resolver.file.GitIgnore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;

/**
 * A vault on a disk, with the key files and rosters beside it. Each write is ordered so that a crash at any point leaves
 * a vault that opens.
 *
 * @param origin what messages call it
 */
public record VaultFile(String origin, Path path, Access access) {
    public VaultFile {
        access = access.at(path);
    }

    public Vault read() {
        return Vaults.parse(origin, FileInput.read(origin, path));
    }

    public OpenVault open() {
        return read().open(access);
    }

    /**
     * Opens the vault, edits it and replaces it, all under its lock.
     *
     * @return whether it changed
     */
    public boolean edit(BiConsumer<Vault, OpenVault> edit) {
        return replace(vault -> {
            OpenVault open = vault.open(access);
            edit.accept(vault, open);
            return open;
        });
    }

    /** Puts another vault, made from the present one, in its place, and says whether the content changed. */
    public boolean replace(Function<Vault, OpenVault> successor) {
        var sideEdits = new ArrayList<SideEdit>();
        boolean changed = AtomicFile.update(
                origin, path, content -> prepare(successor.apply(Vaults.parse(origin, content)), content, sideEdits));
        apply(sideEdits, SideEdit.When.AFTER);
        return changed;
    }

    /** Writes a new vault, unless the file exists, and says whether it did. */
    public boolean create(OpenVault vault) {
        if (Files.exists(path)) {
            return false;
        }
        try {
            Files.createDirectories(path.toAbsolutePath().resolveSibling(""));
        } catch (IOException e) {
            throw FileInput.failure("make the directory of", origin, e);
        }
        var sideEdits = new ArrayList<SideEdit>();
        byte[] content = prepare(vault, new byte[0], sideEdits);
        if (!AtomicFile.create(origin, path, content, AtomicFile.Access.EVERYONE)) {
            return false;
        }
        apply(sideEdits, SideEdit.When.AFTER);
        return true;
    }

    /** The content to write, once it has passed the policy and the edits that must come before it are made. */
    private byte[] prepare(OpenVault vault, byte[] before, List<SideEdit> sideEdits) {
        byte[] after = vault.save();
        if (!Arrays.equals(before, after)) {
            ProblemException.throwIfAny(access.policy().checkChange(origin, before, after, access));
        }
        sideEdits.addAll(vault.sideEdits());
        apply(sideEdits, SideEdit.When.BEFORE);
        return after;
    }

    private void apply(List<SideEdit> edits, SideEdit.When when) {
        for (SideEdit edit : edits) {
            if (edit.when() == when) {
                Path file = path.resolveSibling(edit.file());
                if (edit.secret()) {
                    GitIgnore.add(file.toAbsolutePath().resolveSibling(""), List.of(edit.file(), AtomicFile.DRAFTS));
                }
                AtomicFile.put(
                        edit.file(),
                        file,
                        edit.secret() ? AtomicFile.Access.OWNER : AtomicFile.Access.EVERYONE,
                        edit.change());
            }
        }
    }
}
