package dev.secretenv.cli.people;

import dev.secretenv.cli.command.Action;
import dev.secretenv.cli.command.Context;
import dev.secretenv.cli.command.EnvVault;
import dev.secretenv.cli.command.ExitException;
import dev.secretenv.cli.command.Sources;
import dev.secretenv.cli.command.Store;
import dev.secretenv.cli.command.Words;
import dev.secretenv.resolver.Problem;
import dev.secretenv.resolver.Warning;
import dev.secretenv.resolver.keys.Recipient;
import dev.secretenv.resolver.vault.Ability;
import dev.secretenv.resolver.vault.Access;
import dev.secretenv.resolver.vault.OpenVault;
import dev.secretenv.resolver.vault.Vault;
import dev.secretenv.resolver.vault.VaultFile;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "add",
        description = "Let someone read an environment's vault.",
        footer = {"", "Examples:", "  secretenv team add alice age1...", "  secretenv team add alice --env production"})
final class TeamAdd implements Action {
    @Mixin
    private final Sources sources = new Sources();

    @Option(names = "--all-envs", description = "Every environment's vault.")
    private boolean all;

    @Option(
            names = "--only",
            split = ",",
            paramLabel = "NAME",
            description = "Just these values, where the format allows it.")
    private List<String> only = new ArrayList<>();

    @Parameters(index = "0", paramLabel = "NAME", description = "What to call them. One name can have several keys.")
    private String name = "";

    @Parameters(
            index = "1",
            arity = "0..1",
            paramLabel = "RECIPIENT",
            description =
                    "An age or SSH public key, a PGP fingerprint, or a file with a public key. Default: the keys that the name already has.")
    private @Nullable String given;

    @Override
    public void run(Context context) {
        if (!Roster.isName(name) || PublicKey.isOne(name)) {
            throw ExitException.usage(
                    "the first argument must be a name, of letters, digits and @ . _ + -",
                    "run `secretenv team add NAME RECIPIENT`");
        }
        List<EnvVault> vaults = sources.vaults(context, all);
        var roster = new Roster(sources.directory(context));
        Map<Recipient, String> people = Team.people(roster, vaults);
        List<PublicKey> keys = keys(people, context);
        for (EnvVault each : vaults) {
            Vault vault = each.file().read();
            vault.require(only.isEmpty() ? Ability.RECIPIENTS : Ability.ACCESS_PER_SECRET);
            vault.open(each.file().access());
        }
        for (EnvVault each : vaults) {
            for (PublicKey key : keys) {
                add(key, each, context);
                roster.add(name, key.recipient());
            }
        }
    }

    private List<PublicKey> keys(Map<Recipient, String> people, Context context) {
        if (given == null) {
            List<PublicKey> known = people.entrySet().stream()
                    .filter(person -> person.getValue().equals(name))
                    .map(person -> PublicKey.of(person.getKey()))
                    .toList();
            if (known.isEmpty()) {
                throw ExitException.usage(
                        "no key is known for " + name, "give the one that `secretenv key show` prints for them");
            }
            return known;
        }
        PublicKey key = PublicKey.read(given, context);
        String owner = new Roster(sources.directory(context)).people().getOrDefault(key.recipient(), name);
        if (!owner.equals(name)) {
            throw ExitException.failure(
                    "that key is already known as " + owner + "'s", "use that name, or change it in " + Roster.FILE);
        }
        return List.of(key);
    }

    private void add(PublicKey key, EnvVault each, Context context) {
        Access access = each.file().access();
        var file = new VaultFile(
                each.origin(), each.file().path(), access.withKeys(access.keys().and(key.certificate())));
        boolean changed = Store.edit(context, file, (vault, open) -> {
            vault.require(only.isEmpty() ? Ability.RECIPIENTS : Ability.ACCESS_PER_SECRET);
            List<String> missing =
                    only.stream().filter(value -> !open.names().contains(value)).toList();
            if (!missing.isEmpty()) {
                throw ExitException.failure(
                        each.origin() + " has no " + Words.some(missing) + " that you can read",
                        "`secretenv list` shows the names");
            }
            if (only.isEmpty()) {
                ((OpenVault.Shared) open).addRecipient(key.recipient(), name);
            } else {
                ((OpenVault.PerSecret) open).share(key.recipient(), name, Set.copyOf(only));
            }
        });
        // The key is shown because it may have come from the roster, which anyone who can commit can change.
        String what = only.isEmpty() ? each.origin() : Words.some(only) + " in " + each.origin();
        context.terminal()
                .note(name + (changed ? " can now read " : " could already read ") + what + ", with "
                        + Problem.show(key.recipient().id()));
        if (!Team.sopsConfigLists(file, key.recipient(), context).orElse(true)) {
            context.terminal()
                    .warn(new Warning(
                            ".sops.yaml does not list that key, so `sops updatekeys` would remove it",
                            "add it there too"));
        }
    }
}
