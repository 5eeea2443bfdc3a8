package dev.secretenv.resolver.vault;

import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.vault.amulet.AmuletFormat;
import dev.secretenv.resolver.vault.dotenvvault.DotenvVaultFormat;
import dev.secretenv.resolver.vault.dotenvx.DotenvxFormat;
import dev.secretenv.resolver.vault.dotsecenv.DotsecenvFormat;
import dev.secretenv.resolver.vault.message.AgeFormat;
import dev.secretenv.resolver.vault.message.GpgFormat;
import dev.secretenv.resolver.vault.sops.SopsFormat;
import dev.secretenv.resolver.vault.xenvsync.XenvsyncFormat;
import java.util.List;
import java.util.Optional;

/** The formats, and recognising a vault's by its content. */
public final class Vaults {
    /** Those that may be binary come first. */
    public static final List<Format> FORMATS = List.of(
            new AmuletFormat(),
            new AgeFormat(),
            new GpgFormat(),
            new SopsFormat(),
            new XenvsyncFormat(),
            new DotsecenvFormat(),
            new DotenvVaultFormat(),
            new DotenvxFormat());

    private Vaults() {}

    public static Optional<Format> format(String name) {
        return FORMATS.stream().filter(format -> format.name().equals(name)).findFirst();
    }

    /** Nothing if the content does not even claim to be a vault; a problem if it claims so and is broken. */
    public static Optional<Vault> recognise(String origin, byte[] bytes) {
        var content = new Content(origin, bytes);
        for (Format format : FORMATS) {
            Optional<Vault> vault = format.recognise(content);
            if (vault.isPresent()) {
                return vault;
            }
        }
        return Optional.empty();
    }

    public static Vault parse(String origin, byte[] bytes) {
        return recognise(origin, bytes).orElseThrow(() -> notAVault(new Content(origin, bytes)));
    }

    private static ProblemException notAVault(Content content) {
        String text = content.normalized();
        if (text.isBlank() || text.contains("ENC[AES256_GCM,")) {
            return new ProblemException(
                    Reason.INVALID_VAULT,
                    content.origin()
                            + (text.isBlank()
                                    ? " is empty"
                                    : " has lost its SOPS metadata, or has other text around it"),
                    "restore the whole file from Git");
        }
        return new ProblemException(
                Reason.INVALID_VAULT,
                content.origin() + " is not a vault of any format that secretenv reads",
                "if it is plaintext, give it another name, then run `secretenv init` and `secretenv import FILE`");
    }
}
