package dev.secretenv.cli.git;

import picocli.CommandLine.Command;

@Command(
        name = "git",
        description = "Teach Git to diff and merge vaults, and to refuse plaintext secrets.",
        synopsisSubcommandLabel = "COMMAND",
        subcommands = {Install.class, Check.class, Textconv.class, Merge.class})
public final class GitCommands {}
