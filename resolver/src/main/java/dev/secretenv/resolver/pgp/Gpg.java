package dev.secretenv.resolver.pgp;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.file.Program;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The user's {@code gpg}, for keys that live in its agent or on a card. */
public final class Gpg implements PgpKey {
    private final Program program;
    private final boolean mayPrompt;

    public Gpg(Program program, boolean mayPrompt) {
        this.program = program;
        this.mayPrompt = mayPrompt;
    }

    @Override
    public Optional<byte[]> decrypt(String origin, String message) {
        Program.Result result = run(message.getBytes(US_ASCII), "--decrypt");
        List<String> status = new String(result.errors(), US_ASCII).lines().toList();
        // The exit code is also 0 for a message that was never encrypted.
        if (result.exitCode() == 0 && count(status, "DECRYPTION_OKAY") > 0) {
            return Optional.of(result.output());
        }
        if (count(status, "ENC_TO") > 0 && count(status, "NO_SECKEY") >= count(status, "ENC_TO")) {
            return Optional.empty();
        }
        throw new ProblemException(
                Reason.UNAVAILABLE,
                "gpg could not decrypt " + origin,
                "unlock the key in gpg-agent, or give it as a key file");
    }

    @Override
    public Optional<String> encrypt(String fingerprint, byte[] plaintext) {
        // A fingerprint names one key exactly, so the web of trust has nothing to add.
        Program.Result result = run(
                plaintext,
                "--armor",
                "--no-encrypt-to",
                "--no-auto-key-locate",
                "--trust-model=always",
                "--recipient=" + fingerprint,
                "--encrypt");
        return result.exitCode() == 0 ? Optional.of(new String(result.output(), US_ASCII)) : Optional.empty();
    }

    @Override
    public List<String> fingerprints() {
        return List.of();
    }

    private Program.Result run(byte[] input, String... command) {
        // Not --quiet, which would also drop the NO_SECKEY status.
        var arguments = new ArrayList<>(List.of("--batch", "--status-fd=2"));
        if (!mayPrompt) {
            arguments.add("--pinentry-mode=error");
        }
        arguments.addAll(List.of(command));
        return program.run(arguments, input);
    }

    private static long count(List<String> status, String keyword) {
        return status.stream()
                .filter(line -> line.startsWith("[GNUPG:] " + keyword))
                .count();
    }
}
