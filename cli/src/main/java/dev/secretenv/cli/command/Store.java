package dev.secretenv.cli.command;

import dev.secretenv.resolver.Problem;
import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.SecretValue;
import dev.secretenv.resolver.Warning;
import dev.secretenv.resolver.dotenv.EnvEntry;
import dev.secretenv.resolver.dotenv.EnvFile;
import dev.secretenv.resolver.file.AtomicFile;
import dev.secretenv.resolver.file.FileInput;
import dev.secretenv.resolver.layer.Destination;
import dev.secretenv.resolver.layer.LayerFile;
import dev.secretenv.resolver.layer.LayerFile.Role;
import dev.secretenv.resolver.layer.Project;
import dev.secretenv.resolver.vault.OpenVault;
import dev.secretenv.resolver.vault.Vaults;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;

/** The one file that a command changes: the environment's vault, or the file that an option names. */
public final class Store {
    private final Context context;
    private final Sources sources;
    private final LayerFile file;
    private final List<LayerFile> above;

    private Store(Context context, Sources sources, LayerFile file, List<LayerFile> above) {
        this.context = context;
        this.sources = sources;
        this.file = file;
        this.above = above;
    }

    /** A vault is made only by {@code init}, so that a mistyped name cannot start a second one. */
    public static Store of(Context context, Sources sources) {
        Optional<LayerFile> named = sources.namedFile(context);
        if (named.isPresent()) {
            LayerFile file = named.get();
            if (!Files.exists(file.path(), LinkOption.NOFOLLOW_LINKS)) {
                throw file.role() == Role.VAULT
                        ? noVault(file, " --vault " + file.origin())
                        : FileInput.notFound(file.origin());
            }
            return new Store(context, sources, file, List.of());
        }
        Project project = Sources.project(context);
        String environment = sources.environment(context);
        List<LayerFile> layers = project.layers(environment);
        LayerFile vault = project.vault(environment);
        if (!layers.contains(vault)) {
            throw noVault(vault, environment.isEmpty() ? "" : " --env " + environment);
        }
        return new Store(context, sources, vault, layers.subList(layers.indexOf(vault) + 1, layers.size()));
    }

    public String origin() {
        return file.origin();
    }

    /** Whether it was named with --env-file, and so may be plain text. */
    public boolean isEnvFile() {
        return file.role() != Role.VAULT;
    }

    /**
     * Applies whichever edit suits the file's content, under its lock.
     *
     * @return whether the file changed
     */
    public boolean edit(Consumer<OpenVault> ofVault, Function<EnvFile, byte[]> ofEnvFile) {
        if (isEnvFile() && Vaults.recognise(file.origin(), file.content()).isEmpty()) {
            return AtomicFile.update(
                    file.origin(), file.path(), content -> ofEnvFile.apply(EnvFile.parse(file.origin(), content)));
        }
        return editVault(ofVault);
    }

    public boolean editVault(Consumer<OpenVault> edit) {
        var warnings = new ArrayList<Warning>();
        boolean changed = file.asVault(sources.access(context)).edit((_, vault) -> {
            edit.accept(vault);
            warnings.addAll(vault.warnings());
        });
        warnings.forEach(context.terminal()::warn);
        return changed;
    }

    /** Stores values, unless a new name could reach no environment and no Secret, and so would stop every later run. */
    public static void set(OpenVault vault, Map<String, SecretValue> values) {
        Set<String> existing = vault.names();
        for (String name : values.keySet()) {
            if (!existing.contains(name) && !Destination.SECRET.accepts(name)) {
                throw ExitException.failure(
                        "\"" + Problem.show(name) + "\" cannot be a name", "use letters, digits and _ . -");
            }
        }
        vault.set(values);
    }

    /** Says so if a later layer hides what was just stored, which would otherwise look as if nothing had happened. */
    public void warnIfHidden(Collection<String> names) {
        for (LayerFile layer : above) {
            Map<String, EnvEntry> entries;
            try {
                entries = EnvFile.parse(layer.origin(), layer.content()).entries();
            } catch (ProblemException e) {
                // The values are stored. The next command that reads this layer will report it.
                continue;
            }
            List<String> hidden = names.stream()
                    .filter(name ->
                            entries.containsKey(name) && entries.get(name).kind() != EnvEntry.Kind.INHERIT)
                    .toList();
            if (!hidden.isEmpty()) {
                String what = hidden.size() == 1 ? hidden.getFirst() : hidden.size() + " of these names";
                context.terminal()
                        .warn(new Warning(
                                layer.origin() + " also sets " + what + ", and wins over " + file.origin(),
                                "remove " + (hidden.size() == 1 ? "it" : "them") + " from " + layer.origin()));
            }
        }
    }

    private static ExitException noVault(LayerFile vault, String options) {
        return ExitException.failure(
                "there is no vault " + vault.origin(), "make it with `secretenv init" + options + "`");
    }
}
