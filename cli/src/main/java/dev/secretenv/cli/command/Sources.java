package dev.secretenv.cli.command;

import dev.secretenv.resolver.layer.Layer;
import dev.secretenv.resolver.layer.LayerFile;
import dev.secretenv.resolver.layer.LayerFile.Role;
import dev.secretenv.resolver.layer.Project;
import dev.secretenv.resolver.layer.Resolution;
import dev.secretenv.resolver.vault.Access;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that say which files a command works on, and with which keys. */
public final class Sources {
    private record Named(Role role, String file) {}

    @Option(
            names = "--env",
            paramLabel = "NAME",
            description = "The environment, such as production. Default: SECRETENV_ENV, else the default one.")
    private @Nullable String environment;

    @Mixin
    private final KeyOptions keyOptions = new KeyOptions();

    private final List<Named> named = new ArrayList<>();

    @Option(names = "--vault", paramLabel = "FILE", description = "Use this vault in place of the project's layers.")
    void vault(String file) {
        named.add(new Named(Role.VAULT, file));
    }

    @Option(
            names = "--env-file",
            paramLabel = "FILE",
            description = "Use this .env file in place of the project's layers. Of several files, the later wins.")
    void envFile(String file) {
        named.add(new Named(file.endsWith(".local") ? Role.LOCAL : Role.DOTENV, file));
    }

    /** For {@link QuickAction#option}. */
    public boolean option(String name, String value) {
        switch (name) {
            case "--env" -> environment = value;
            case "--vault" -> vault(value);
            case "--env-file" -> envFile(value);
            default -> {
                return keyOptions.option(name, value);
            }
        }
        return true;
    }

    public KeyOptions keyOptions() {
        return keyOptions;
    }

    /** Empty for the default environment, and when files are named. */
    public String environment(Context context) {
        if (environment == null) {
            return named.isEmpty() ? context.variable("SECRETENV_ENV") : "";
        }
        if (environment.isEmpty()) {
            throw ExitException.usage("--env is empty", "name an environment, or leave --env out for the default one");
        }
        if (!named.isEmpty()) {
            throw ExitException.usage("--env chooses files, and so do --vault and --env-file", "use one or the other");
        }
        return environment;
    }

    public List<LayerFile> layers(Context context) {
        String chosen = environment(context);
        if (named.isEmpty()) {
            return project(context).layers(chosen);
        }
        var layers = new ArrayList<LayerFile>();
        for (Named each : named) {
            layers.add(new LayerFile(each.role(), each.file(), context.path(each.file())));
        }
        return layers;
    }

    /** The one file that the options name, for a command that writes. */
    public Optional<LayerFile> namedFile(Context context) {
        if (named.size() > 1) {
            throw ExitException.usage("this command changes one file, and several are named", "name one");
        }
        return named.isEmpty() ? Optional.empty() : Optional.of(layers(context).getFirst());
    }

    /** The project's directory; the current one when files are named. */
    public Path directory(Context context) {
        return named.isEmpty() ? project(context).directory() : context.directory();
    }

    /** Reads every layer, and prints the warnings. */
    public Resolution resolve(Context context) {
        Resolution resolution = resolveQuietly(context, _ -> true);
        resolution.warnings().forEach(context.terminal()::warn);
        return resolution;
    }

    /** Names that are not wanted may be missing from the result. */
    public Resolution resolveQuietly(Context context, Predicate<String> wanted) {
        List<LayerFile> files = layers(context);
        Access access = access(context);
        var layers = new ArrayList<Supplier<Layer>>();
        for (LayerFile file : files) {
            layers.add(() -> file.read(access, wanted));
        }
        return Resolution.of(layers);
    }

    /** The keys and settings with which the chosen environment's vaults are opened. */
    public Access access(Context context) {
        return keyOptions.access(context).withEnvironment(environment(context));
    }

    public static Project project(Context context) {
        return Project.find(context.directory())
                .orElseThrow(() -> ExitException.failure(
                        "there is no secrets.env or .env in " + context.directory() + " or above it",
                        "start a project with `secretenv init`, or name a file with --vault or --env-file"));
    }
}
