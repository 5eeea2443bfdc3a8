package dev.secretenv.cli.kube;

import dev.secretenv.cli.command.Quoting;
import dev.secretenv.crds.SecretEnvNames;
import java.util.List;
import java.util.Optional;

/** A SecretEnv as YAML for Git: each source is a block, so that changing one value changes as few lines as in the file. */
final class Manifest {
    private static final String INDENT = " ".repeat(10);

    /** One entry of {@code spec.sources}. {@code text} has LF line ends, and no plaintext secret. */
    record Source(boolean isVault, String text) {}

    private Manifest() {}

    static String of(String name, Optional<String> namespace, List<Source> sources) {
        var yaml = new StringBuilder();
        yaml.append("apiVersion: " + SecretEnvNames.API_VERSION + "\nkind: " + SecretEnvNames.KIND + "\nmetadata:\n");
        yaml.append("  name: ").append(Quoting.yamlScalar(name)).append('\n');
        namespace.ifPresent(text ->
                yaml.append("  namespace: ").append(Quoting.yamlScalar(text)).append('\n'));
        yaml.append("spec:\n  sources:").append(sources.isEmpty() ? " []\n" : "\n");
        for (Source source : sources) {
            yaml.append(source.isVault() ? "    - vault:\n" : "    - dotenv:\n");
            yaml.append("        inline: ").append(block(source.text()));
        }
        return yaml.toString();
    }

    private static String block(String text) {
        boolean fits = !text.isEmpty()
                && !Character.isWhitespace(text.charAt(0))
                && text.chars().allMatch(c -> c == '\n' || c == '\t' || Quoting.isPrintable(c));
        if (!fits) {
            return Quoting.quote(text) + "\n";
        }
        var block = new StringBuilder("|\n");
        text.lines()
                .forEach(line ->
                        block.append(line.isEmpty() ? "" : INDENT).append(line).append('\n'));
        return block.toString();
    }
}
