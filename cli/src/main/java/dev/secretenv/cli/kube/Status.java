package dev.secretenv.cli.kube;

import dev.secretenv.cli.command.Action;
import dev.secretenv.cli.command.Context;
import dev.secretenv.cli.command.Table;
import dev.secretenv.crds.SecretEnv;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "status",
        description = "Show whether the namespace's SecretEnvs are ready, and if not, why.",
        footer = {"", "Example:", "  secretenv kube status -n shop"})
final class Status implements Action {
    @Mixin
    private final Kubectl kubectl = new Kubectl();

    @Option(names = "--json", description = "Print the report as JSON.")
    private boolean json;

    @Parameters(paramLabel = "NAME", arity = "0..1", description = "Show just this one, and fail unless it is ready.")
    private @Nullable String name;

    @Override
    public void run(Context context) {
        List<SecretEnv> resources = name == null ? kubectl.list(context) : List.of(kubectl.get(context, name));
        var table = new Table("name", "ready", "reason", "keys", "message");
        for (SecretEnv resource : resources) {
            Readiness state = Readiness.of(resource);
            table.add(resource.getMetadata().getName(), state.ready(), state.reason(), state.keys(), state.message());
        }
        if (resources.isEmpty() && !json) {
            context.terminal().note("This namespace has no SecretEnv. `secretenv kube apply` makes one.");
        } else {
            context.terminal().print(json ? table.json() : table.columns());
        }
        if (name != null) {
            Readiness.require(resources.getFirst());
        }
    }
}
