package dev.secretenv.resolver.vault;

import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.file.AtomicFile;
import dev.secretenv.resolver.file.Text;
import dev.secretenv.resolver.keys.Keyring;
import dev.secretenv.resolver.vault.sops.SopsVault;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Consumer;

/** Recognises a vault's format by its content, never by its name. */
public final class Vaults {
    private Vaults() {}

    /** Nothing if the content does not even claim to be a vault; a problem if it claims so and is broken. */
    public static Optional<Vault> recognise(String origin, byte[] content) {
        return SopsVault.recognise(origin, content);
    }

    public static Vault parse(String origin, byte[] content) {
        return recognise(origin, content).orElseThrow(() -> notAVault(origin, content));
    }

    /**
     * Opens the file, edits it and replaces it, all under its lock.
     *
     * @return whether it changed
     */
    public static boolean edit(String origin, Path file, Keyring keys, Consumer<OpenVault> edit) {
        return AtomicFile.update(origin, file, content -> {
            OpenVault vault = parse(origin, content).open(keys);
            edit.accept(vault);
            return vault.save();
        });
    }

    private static ProblemException notAVault(String origin, byte[] content) {
        String text = Text.decode(origin, content).content();
        if (text.isBlank() || text.contains("ENC[AES256_GCM,")) {
            return new ProblemException(
                    Reason.INVALID_VAULT,
                    origin
                            + (text.isBlank()
                                    ? " is empty"
                                    : " has lost its SOPS metadata, or has other text around it"),
                    "restore the whole file from Git");
        }
        return new ProblemException(
                Reason.INVALID_VAULT,
                origin + " is not a vault: it has no SOPS metadata",
                "if it is plaintext, give it another name, then run `secretenv init` and `secretenv import FILE`");
    }
}
