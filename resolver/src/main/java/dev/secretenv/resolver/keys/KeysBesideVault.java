package dev.secretenv.resolver.keys;

import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.file.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/** Stands for the key files in a vault's directory, and holds nothing until it is told which directory that is. */
record KeysBesideVault(Optional<SecretValue> xenvsyncPassphrase, Passphrases passphrases) implements KeySource {
    @Override
    public List<KeySource> beside(Function<String, Optional<byte[]>> files) {
        // One answer serves all of xenvsync's files.
        var answer = new Once<>(() -> passphrases.ask(XenvsyncKey.FILE));
        var sources = new ArrayList<KeySource>();
        for (String name : List.of(XenvsyncKey.FILE, XenvsyncKey.NEXT_FILE)) {
            sources.add(KeySource.lazy(
                    XenvsyncKey.class,
                    () -> files.apply(name).stream()
                            .map(content -> XenvsyncKey.parse(name, content, xenvsyncPassphrase, _ -> answer.get()))
                            .toList()));
        }
        sources.add(KeySource.lazy(
                XenvsyncKey.class,
                () -> files.apply(XenvsyncKey.OLD_FILE)
                        .map(content -> XenvsyncKey.parseAll(
                                XenvsyncKey.OLD_FILE, content, xenvsyncPassphrase, _ -> answer.get()))
                        .orElse(List.of())));
        // A key that merely lies there asks for no environment: a plain `exec` must never get production's values.
        Supplier<List<ToolKey>> dotenvKeys = () -> files.apply(DotenvKeys.FILE)
                .map(content -> Text.decode(DotenvKeys.FILE, content).content())
                .map(text -> DotenvKeys.parse(DotenvKeys.FILE, text, false))
                .orElse(List.of());
        sources.add(KeySource.lazy(DotenvVaultKey.class, dotenvKeys));
        sources.add(KeySource.lazy(DotenvxKey.class, dotenvKeys));
        return sources;
    }
}
