package dev.secretenv.resolver.layer;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/**
 * Variables that change which code a program loads. Whoever can edit a vault could otherwise run code wherever it is
 * used. The list cannot be complete: it covers the system and the common runtimes.
 */
public final class LoaderNames {
    private static final Set<String> NAMES = new HashSet<>();
    private static final List<String> PREFIXES = new ArrayList<>();

    static {
        try (InputStream list = Objects.requireNonNull(LoaderNames.class.getResourceAsStream("loader-names.txt"))) {
            for (String line : new String(list.readAllBytes(), US_ASCII).split("\n")) {
                if (!line.isEmpty() && !line.startsWith("#")) {
                    (line.endsWith("*") ? PREFIXES : NAMES).add(line.replace("*", ""));
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private LoaderNames() {}

    public static boolean contains(String name) {
        for (String prefix : PREFIXES) {
            if (name.startsWith(prefix)) {
                return true;
            }
        }
        return NAMES.contains(name);
    }
}
