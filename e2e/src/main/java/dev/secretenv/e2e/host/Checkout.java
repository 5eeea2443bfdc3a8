package dev.secretenv.e2e.host;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;

/** Where things are in this checkout. */
public final class Checkout {
    private static final Pattern APP_VERSION = Pattern.compile("(?m)^appVersion:\\s*[\"']?([\\w.-]+)");

    private Checkout() {}

    public static Path root() {
        String root = System.getProperty("secretenv.checkout");
        if (root == null) {
            throw new SetupException("set the system property secretenv.checkout to the root of the checkout");
        }
        return Path.of(root).toAbsolutePath().normalize();
    }

    public static Path chart() {
        return root().resolve("charts/secretenv");
    }

    /** The tag that the chart gives the product's images. */
    public static String appVersion() throws IOException {
        Path file = chart().resolve("Chart.yaml");
        var line = APP_VERSION.matcher(Files.readString(file));
        if (!line.find()) {
            throw new SetupException(file + " has no appVersion");
        }
        return line.group(1);
    }

    /** A file or directory that {@code make build} leaves. */
    public static Path built(String path) {
        Path built = root().resolve(path);
        if (!Files.exists(built)) {
            throw new SetupException(built + " is not built yet; run `make build`");
        }
        return built;
    }

    /** The directory that holds the given groups of {@code scripts/tools}, building them on first use. */
    public static Path tools(String... groups) throws IOException {
        return Path.of(Command.of(root().resolve("scripts/tools"))
                .with((Object[]) groups)
                .narrating()
                .run()
                .strip());
    }

    /** Installs, or else names, missing system packages; each is given as {@code PROGRAM:DEBIAN_PACKAGE}. */
    public static void need(String... packages) throws IOException {
        Command.of(root().resolve("scripts/need"))
                .with((Object[]) packages)
                .narrating()
                .run();
    }
}
