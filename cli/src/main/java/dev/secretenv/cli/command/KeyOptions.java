package dev.secretenv.cli.command;

import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.file.FileInput;
import dev.secretenv.resolver.keys.KeyLocations;
import dev.secretenv.resolver.keys.Keyring;
import dev.secretenv.resolver.keys.Passphrases;
import dev.secretenv.resolver.vault.Access;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say which private keys to use. */
public final class KeyOptions {
    @Option(
            names = "--key",
            paramLabel = "FILE",
            description = "An age, SSH or PGP private key, in place of those in SOPS's usual places. Can be repeated.")
    private List<String> files = new ArrayList<>();

    @Option(names = "--passphrase-file", paramLabel = "FILE", description = "The passphrase of a protected key.")
    private @Nullable String passphraseFile;

    /** Both are kept, since a file such as {@code <(command)} can be read only once. */
    private @Nullable Keyring read;

    private @Nullable SecretValue passphrase;

    boolean option(String name, String value) {
        switch (name) {
            case "--key" -> files.add(value);
            case "--passphrase-file" -> passphraseFile = value;
            default -> {
                return false;
            }
        }
        return true;
    }

    public boolean namesFiles() {
        return !files.isEmpty();
    }

    /** For the default environment. */
    public Access access(Context context) {
        return Access.of(all(context)).withPassphrases(passphrases(context));
    }

    private Keyring all(Context context) {
        return namesFiles()
                ? fromFiles(context)
                : locations(context).allKeys(context.terminal().mayPrompt());
    }

    /** The keys that count as the user's identity. */
    public Keyring own(Context context) {
        return namesFiles() ? fromFiles(context) : locations(context).chosenKeys();
    }

    public KeyLocations locations(Context context) {
        return new KeyLocations(context.environment(), context.directory(), passphrases(context));
    }

    /** What {@code echo} or an editor adds to the end is no part of a value or a passphrase. */
    public static SecretValue withoutFinalLineEnd(byte[] bytes) {
        int end = bytes.length;
        if (end > 0 && bytes[end - 1] == '\n') {
            end -= end > 1 && bytes[end - 2] == '\r' ? 2 : 1;
        }
        return SecretValue.of(Arrays.copyOf(bytes, end));
    }

    private Keyring fromFiles(Context context) {
        if (read == null) {
            Passphrases passphrases = passphrases(context);
            Keyring keys = Keyring.of(List.of());
            for (String file : files) {
                keys = keys.and(Keyring.read(Context.origin(file), context.read(file), passphrases));
            }
            read = keys;
        }
        return read;
    }

    private Passphrases passphrases(Context context) {
        if (passphraseFile == null) {
            return origin -> context.terminal().askHidden("Passphrase for " + origin);
        }
        if (passphrase == null) {
            // Not called by its path, which may be the passphrase itself, typed in the wrong place.
            passphrase = withoutFinalLineEnd(FileInput.read("the passphrase file", context.path(passphraseFile)));
        }
        return _ -> Optional.ofNullable(passphrase);
    }
}
