package dev.secretenv.cli.people;

import dev.secretenv.cli.command.Action;
import dev.secretenv.cli.command.Context;
import dev.secretenv.cli.command.EnvVault;
import dev.secretenv.cli.command.ExitException;
import dev.secretenv.cli.command.Sources;
import dev.secretenv.cli.command.Store;
import dev.secretenv.cli.command.Table;
import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.Warning;
import dev.secretenv.resolver.keys.Recipient;
import dev.secretenv.resolver.vault.Ability;
import dev.secretenv.resolver.vault.OpenVault;
import dev.secretenv.resolver.vault.Vault;
import dev.secretenv.resolver.vault.Vaults;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "remove",
        description = {
            "Take someone off every vault, or with --env off one.",
            "Each gets a new key. It prints the values that they could read, which you should now change."
        },
        footer = {"", "Example:", "  secretenv team remove alice"})
final class TeamRemove implements Action {
    @Mixin
    private final Sources sources = new Sources();

    @Option(names = "--force", description = "Go on although you will lock yourself out.")
    private boolean force;

    @Option(names = "--json", description = "Print the values to change as JSON.")
    private boolean json;

    @Parameters(paramLabel = "NAME", description = "A name or a key, as `team list` shows them.")
    private String who = "";

    /** What the vaults call the leaver. Vaults that share a roster know only that, once the first has changed it. */
    private final Set<String> aliases = new HashSet<>();

    @Override
    public void run(Context context) {
        List<EnvVault> vaults = sources.vaultsWithLeftovers(context);
        var roster = new Roster(sources.directory(context));
        Set<Recipient> leaving = new HashSet<>();
        Map<Recipient, String> people = Team.people(roster, vaults);
        people.keySet().stream().filter(key -> who.equals(people.get(key))).forEach(leaving::add);
        if (leaving.isEmpty() && PublicKey.isOne(who)) {
            leaving.add(PublicKey.read(who, context).recipient());
        }

        for (EnvVault each : vaults) {
            each.file().read().recipients(each.file().access()).stream()
                    .filter(key -> key.id().equals(who))
                    .forEach(leaving::add);
            each.file().read().people(each.file().access()).forEach((key, name) -> {
                if (leaving.contains(key)) {
                    aliases.add(name);
                }
            });
        }

        // Every vault is tried before any is changed, so that a removal does not stop halfway.
        var affected = new ArrayList<EnvVault>();
        for (EnvVault each : vaults) {
            if (concerns(each, vaults.size() == 1, leaving, context)) {
                Vault vault = each.file().read();
                remove(each, vault, vault.open(each.file().access()), leaving);
                affected.add(each);
            }
        }
        if (affected.isEmpty()) {
            throw ExitException.failure("no vault lists that name or key", "`secretenv team list` shows who is listed");
        }

        var toChange = new Table("name", "vault");
        for (EnvVault each : affected) {
            Store.edit(
                    context,
                    each.file(),
                    (vault, open) ->
                            remove(each, vault, open, leaving).forEach(name -> toChange.add(name, each.origin())));
            context.terminal().note("Removed " + who + " from " + each.origin() + ", which is encrypted anew");
        }
        if (!sources.choosesFiles()) {
            roster.remove(leaving);
        }
        if (affected.stream()
                .anyMatch(each -> leaving.stream()
                        .anyMatch(key ->
                                Team.sopsConfigLists(each.file(), key, context).orElse(false)))) {
            context.terminal()
                    .warn(new Warning(
                            ".sops.yaml still lists that key, so a new vault or `sops updatekeys` would let it back in",
                            "remove it there too"));
        }
        context.terminal()
                .note(
                        "Git's history still opens with that key. Change these values where they were issued, and any that `secretenv log` shows as removed:");
        context.terminal().print(json ? toChange.json() : toChange.columns());
    }

    private static boolean concerns(EnvVault each, boolean isOnlyOne, Set<Recipient> leaving, Context context) {
        Vault vault = each.file().read();
        if (isOnlyOne) {
            vault.require(Ability.RECIPIENTS);
        }
        List<Recipient> recipients = vault.recipients(each.file().access());
        if (!Collections.disjoint(recipients, leaving)) {
            return true;
        }
        if (!vault.abilities().contains(Ability.RECIPIENTS)
                || recipients.stream().anyMatch(key -> key.kind() == Recipient.Kind.UNKNOWN)) {
            context.terminal()
                    .warn(new Warning(
                            each.origin() + " does not say who can read it, and is left as it is",
                            "if they could, run `secretenv convert --to sops" + EnvVault.option(each.environment())
                                    + "`, and change its values"));
        }
        return false;
    }

    /** Edits in memory, and gives the names that the leaver could read. */
    private List<String> remove(EnvVault each, Vault vault, OpenVault open, Set<Recipient> leaving) {
        vault.require(Ability.RECIPIENTS);
        List<String> known = open.names().stream()
                .filter(name -> !(open instanceof OpenVault.PerSecret perSecret)
                        || !Collections.disjoint(perSecret.readers(name), leaving))
                .toList();
        Set<String> ours = Set.copyOf(open.names());
        Set<Recipient> listed = new HashSet<>(leaving);
        listed.retainAll(vault.recipients(each.file().access()));
        vault.people(each.file().access()).forEach((key, name) -> {
            if (key.kind() == Recipient.Kind.UNKNOWN && aliases.contains(name)) {
                listed.add(key);
            }
        });
        ((OpenVault.Shared) open).removeRecipients(listed);
        if (!force && !stillReads(each, open.save(), ours)) {
            throw ExitException.failure(
                    "you could no longer read " + each.origin() + ", so nothing was changed",
                    "add another key of yours first; if you are leaving, add --force");
        }
        return known;
    }

    private static boolean stillReads(EnvVault each, byte[] content, Set<String> names) {
        try {
            return Vaults.parse(each.origin(), content)
                    .open(each.file().access())
                    .names()
                    .containsAll(names);
        } catch (ProblemException e) {
            if (e.reason() != Reason.NO_MATCHING_KEY) {
                throw e;
            }
            return false;
        }
    }
}
