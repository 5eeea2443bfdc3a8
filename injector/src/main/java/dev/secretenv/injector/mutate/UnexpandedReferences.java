package dev.secretenv.injector.mutate;

import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Warns of a {@code $(NAME)} that is probably meant for one of our values, which the kubelet does not know. */
final class UnexpandedReferences {
    /** Upper case only, since {@code $(date)} is a shell's. {@code $$} is the kubelet's escape. */
    private static final Pattern REFERENCE = Pattern.compile("\\$\\$|\\$\\(([A-Z][A-Z0-9_]{1,62})\\)");

    /** The kubelet defines these for each Service. */
    private static final Pattern SERVICE_VARIABLE = Pattern.compile(".+_(SERVICE_HOST|PORT(_.+)?)");

    private static final int MOST_WARNINGS = 3;

    private UnexpandedReferences() {}

    static List<String> warnings(Container container) {
        if (!container.json().path("envFrom").isEmpty()) {
            return List.of(); // It may define any name.
        }
        List<String> defined = container.envNames();
        Stream<String> values = container
                .json()
                .path("env")
                .valueStream()
                .map(variable -> variable.path("value").asText(""));
        return Stream.concat(container.commandLine().stream(), values)
                .flatMap(text -> REFERENCE.matcher(text).results())
                .map(match -> match.group(1))
                .filter(Objects::nonNull)
                .distinct()
                .filter(name -> !defined.contains(name)
                        && !SERVICE_VARIABLE.matcher(name).matches())
                .limit(MOST_WARNINGS)
                .map(name ->
                        "secretenv: container %s: $(%s) stays as written, since the kubelet does not know injected values; have the program read the variable"
                                .formatted(container.name(), name))
                .toList();
    }
}
