package dev.secretenv.cli.start;

import dev.secretenv.cli.command.Action;
import dev.secretenv.cli.command.Context;
import dev.secretenv.cli.command.EnvVault;
import dev.secretenv.cli.command.ExitException;
import dev.secretenv.cli.command.Sources;
import dev.secretenv.cli.people.Identity;
import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.Warning;
import dev.secretenv.resolver.keys.Recipient;
import dev.secretenv.resolver.layer.LayerFile;
import dev.secretenv.resolver.layer.Project;
import dev.secretenv.resolver.vault.Ability;
import dev.secretenv.resolver.vault.Access;
import dev.secretenv.resolver.vault.OpenVault;
import dev.secretenv.resolver.vault.Vault;
import dev.secretenv.resolver.vault.Vaults;
import dev.secretenv.resolver.vault.sops.CreationRule;
import dev.secretenv.resolver.vault.sops.SopsConfig;
import dev.secretenv.resolver.vault.sops.SopsFormat;
import dev.secretenv.resolver.vault.sops.SopsVault;
import java.nio.file.Files;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "init",
        description = {
            "Make your key if you have none, the vault, and the ignore lines.",
            "The vault is encrypted for your key, or as .sops.yaml says. With --vault, a name ending in .yaml or .json"
                    + " chooses that syntax. Nothing that exists is replaced."
        },
        footer = {"", "Examples:", "  secretenv init", "  secretenv init --env production"})
public final class Init implements Action {
    @Mixin
    private final Sources sources = new Sources();

    @Override
    public void run(Context context) {
        // Another environment joins the project around it. A plain init starts one here, as for a service in a
        // monorepo.
        Project project = sources.environment(context).isEmpty()
                ? Project.at(context.directory())
                : sources.projectOrHere(context);
        prepare(project, sources, context);
        if (!sources.namesFiles()) {
            IgnoreLines.adviseImport(project, context);
        }
    }

    /** Makes the vault, if the environment has none in any format. */
    static void prepare(Project project, Sources sources, Context context) {
        Optional<LayerFile> named = sources.namedFile(context);
        if (named.isPresent() && named.get().role() != LayerFile.Role.VAULT) {
            throw ExitException.usage("this makes a vault, and no .env file", "name it with --vault");
        }
        String environment = sources.environment(context);
        LayerFile vault = named.or(() -> project.vault(environment))
                .orElseGet(() -> project.newVault(new SopsFormat(), environment));
        Access access = sources.access(context).at(vault.path());
        boolean exists = Files.exists(vault.path());
        if (!exists && create(vault, Identity.ensure(sources.keyOptions(), context), access, context)) {
            context.terminal().note("Made the vault " + vault.origin() + ". Commit it: its values are encrypted.");
        } else if (opens(vault, vault.content(), access)) {
            context.terminal().note(vault.origin() + " is already there, and your key opens it.");
        } else {
            Vault closed = Vaults.parse(vault.origin(), vault.content());
            String mend = closed.format().takesAgeKeys() && closed.abilities().contains(Ability.RECIPIENTS)
                    ? "ask someone who can open it to run: secretenv team add YOUR_NAME "
                            + Identity.ensure(sources.keyOptions(), context).id() + EnvVault.option(environment)
                    : "ask someone who can open it for access; it is in "
                            + closed.format().name() + " format";
            context.terminal()
                    .warn(new Warning(vault.origin() + " is already there, and none of your keys opens it", mend));
        }
        if (named.isEmpty()) {
            IgnoreLines.add(project, context);
        }
        IgnoreLines.warnIfIgnored(vault, context);
        sources.lookAgain();
    }

    private static boolean create(LayerFile vault, Recipient own, Access access, Context context) {
        CreationRule rule = SopsConfig.ruleFor(vault.path(), context.directory(), context.environment())
                .orElseGet(() -> CreationRule.forAnyOf(List.of(own)));
        OpenVault made = SopsVault.create(vault.origin(), rule, access.keys());
        if (!opens(vault, made.save(), access)) {
            throw ExitException.failure(
                    vault.origin() + " was not made: its rule in .sops.yaml or SOPS_AGE_RECIPIENTS would lock you out",
                    "add your key there: " + own.id());
        }
        return vault.asVault(access).create(made);
    }

    private static boolean opens(LayerFile vault, byte[] content, Access access) {
        try {
            Vaults.parse(vault.origin(), content).open(access);
            return true;
        } catch (ProblemException e) {
            if (e.reason() != Reason.NO_MATCHING_KEY) {
                throw e;
            }
            return false;
        }
    }
}
