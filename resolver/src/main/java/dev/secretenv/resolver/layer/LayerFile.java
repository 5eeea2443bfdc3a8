package dev.secretenv.resolver.layer;

import dev.secretenv.resolver.file.FileInput;
import dev.secretenv.resolver.keys.Keyring;
import java.nio.file.Path;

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

    public Layer read(Keyring keys) {
        return role == Role.VAULT ? Layer.vault(origin, content(), keys) : Layer.dotenv(origin, content(), keys);
    }
}
