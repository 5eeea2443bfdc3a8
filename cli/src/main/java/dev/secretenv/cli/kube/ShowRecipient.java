package dev.secretenv.cli.kube;

import dev.secretenv.cli.command.Action;
import dev.secretenv.cli.command.Context;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "recipient",
        description = {
            "Print the public half of a namespace's key.",
            "A vault that is encrypted for it opens in that namespace and in no other."
        },
        footer = {"", "Example:", "  secretenv kube recipient -n shop"})
final class ShowRecipient implements Action {
    @Mixin
    private final Kubectl kubectl = new Kubectl();

    @Override
    public void run(Context context) {
        context.terminal().print(NamespaceKey.ask(kubectl, context).recipient().id() + "\n");
    }
}
