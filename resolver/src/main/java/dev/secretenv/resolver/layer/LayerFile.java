package dev.secretenv.resolver.layer;

import dev.secretenv.resolver.file.FileInput;
import dev.secretenv.resolver.vault.Access;
import dev.secretenv.resolver.vault.VaultFile;
import java.nio.file.Path;
import java.util.function.Predicate;

/**
 * A file that is one layer.
 *
 * @param origin what messages call it
 */
public record LayerFile(Role role, String origin, Path path) {
    /** What the file is for. */
    public enum Role {
        /** A .env file that the team shares. */
        DOTENV,
        VAULT,
        /** A .env file that belongs to one machine, and never leaves it. */
        LOCAL
    }

    public byte[] content() {
        return FileInput.read(origin, path);
    }

    public VaultFile asVault(Access access) {
        return new VaultFile(origin, path, access);
    }

    /** Names that are not wanted may be left out. */
    public Layer read(Access access, Predicate<String> wanted) {
        return role == Role.VAULT
                ? Layer.vault(origin, content(), access.at(path), wanted)
                : Layer.dotenv(origin, content(), access.at(path), wanted);
    }
}
