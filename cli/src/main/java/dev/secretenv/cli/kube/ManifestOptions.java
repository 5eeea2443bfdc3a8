package dev.secretenv.cli.kube;

import dev.secretenv.cli.command.Context;
import dev.secretenv.cli.command.ExitException;
import dev.secretenv.cli.command.Sources;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What {@code kube manifest} and {@code kube apply} make a SecretEnv from, and what they call it. */
final class ManifestOptions {
    private static final String LABEL = "[a-z0-9]([-a-z0-9]*[a-z0-9])?";
    private static final int LONGEST_NAME = 253;

    @Mixin
    private final Sources sources = new Sources();

    @Option(
            names = "--name",
            paramLabel = "NAME",
            description = "The name of the SecretEnv and its Secret. Default: the project directory's name, followed by"
                    + " -ENV for a named environment.")
    private @Nullable String name;

    /** Environments differ by default, so that a forgotten --env cannot replace production's values. */
    String name(Context context) {
        String chosen = name;
        if (chosen == null) {
            String directory = Objects.toString(sources.directory(context).getFileName(), "");
            chosen = (directory + "-" + sources.environment(context))
                    .toLowerCase(Locale.ROOT)
                    .replaceAll("[^a-z0-9]+", "-")
                    .replaceAll("^-|-$", "");
        }
        if (chosen.length() > LONGEST_NAME || !chosen.matches(LABEL + "(\\." + LABEL + ")*")) {
            throw ExitException.usage(
                    "\"" + chosen + "\" cannot be the name of a SecretEnv",
                    "give --name, of small letters, digits and inner dashes");
        }
        return chosen;
    }

    Shipment shipment(Context context) {
        return new Shipment(sources.layers(context), sources.access(context), context);
    }
}
