package dev.secretenv.cli.people;

import dev.secretenv.cli.command.Action;
import dev.secretenv.cli.command.Context;
import dev.secretenv.cli.command.EnvVault;
import dev.secretenv.cli.command.Sources;
import dev.secretenv.cli.command.Table;
import dev.secretenv.resolver.keys.Recipient;
import dev.secretenv.resolver.vault.Ability;
import dev.secretenv.resolver.vault.Vault;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "list",
        description = {"Show who can read each environment, as the vaults say.", "It needs no key."},
        footer = {"", "Example:", "  secretenv team list --env production"})
final class TeamList implements Action {
    @Mixin
    private final Sources sources = new Sources();

    @Option(names = "--json", description = "Print the report as JSON.")
    private boolean json;

    @Override
    public void run(Context context) {
        List<EnvVault> vaults = sources.vaultsWithLeftovers(context);
        Map<Recipient, Set<String>> reads = new LinkedHashMap<>();
        for (EnvVault each : vaults) {
            Vault vault = each.file().read();
            if (vaults.size() == 1) {
                vault.require(Ability.RECIPIENTS);
            } else if (!vault.abilities().contains(Ability.RECIPIENTS)) {
                context.terminal().note(each.origin() + " has one key for everyone, and does not say who holds it.");
            }
            for (Recipient recipient : vault.recipients(each.file().access())) {
                reads.computeIfAbsent(recipient, _ -> new LinkedHashSet<>())
                        .add(sources.namesFiles() ? each.origin() : EnvVault.label(each.environment()));
            }
        }
        Map<Recipient, String> people = Team.people(new Roster(sources.directory(context)), vaults);
        List<Recipient> own = sources.keyOptions().own(context).recipients(new ArrayList<>());
        var table = new Table("name", "environments", "key");
        reads.forEach((recipient, environments) -> table.add(
                people.getOrDefault(recipient, own.contains(recipient) ? "(you)" : "(unnamed)"),
                List.copyOf(environments),
                recipient.id()));
        context.terminal().print(json ? table.json() : table.columns());
    }
}
