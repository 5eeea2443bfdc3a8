package dev.secretenv.injector.mutate;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;

/** Makes a container start through the wrapper. {@code wrapper/settings.h} is the other side. */
record WrapperCall(List<String> valueDirectories, List<String> allowedNames) {
    private static final String WRAPPER = Volumes.BIN_DIRECTORY + "/exec";
    private static final List<String> PREFIX = List.of(WRAPPER, "--");
    private static final List<String> PROBE_PREFIX = List.of(WRAPPER, "--probe", "--");
    private static final String SETTING = "SECRETENV_EXEC_";

    /** The kubelet starts these itself, so they inherit nothing from the container's process. */
    private static final List<String> PROBES_AND_HOOKS =
            List.of("/startupProbe", "/readinessProbe", "/livenessProbe", "/lifecycle/postStart", "/lifecycle/preStop");

    static boolean isIn(Container container) {
        return container.hasCommand() && callsWrapper(container.commandLine());
    }

    void addTo(Container container, Patch patch) {
        if (!isIn(container)) {
            prefix(container.path() + "/command", PREFIX, patch);
        }
        for (String handler : PROBES_AND_HOOKS) {
            String path = handler + "/exec/command";
            List<String> command = container
                    .json()
                    .at(path)
                    .valueStream()
                    .map(JsonNode::asText)
                    .toList();
            if (!command.isEmpty() && !callsWrapper(command)) {
                prefix(container.path() + path, PROBE_PREFIX, patch);
            }
        }
        // Empty settings are written too, so that neither the image nor an envFrom can supply one.
        set(container, "VALUES", String.join(",", valueDirectories), patch);
        set(container, "KEEP", ownNames(container), patch);
        set(container, "ALLOW", String.join(",", allowedNames), patch);
        set(container, "LOG", terminationLog(container), patch);
    }

    /** Anywhere in the line, because another webhook may since have put its own launcher in front. */
    private static boolean callsWrapper(List<String> line) {
        return Collections.indexOfSubList(line, PREFIX) >= 0 || Collections.indexOfSubList(line, PROBE_PREFIX) >= 0;
    }

    private static void prefix(String command, List<String> words, Patch patch) {
        words.reversed().forEach(word -> patch.prepend(command, TextNode.valueOf(word)));
    }

    /** Only a name that could be a Secret's key can clash with one, and those hold no comma or dollar sign. */
    private static String ownNames(Container container) {
        return container.envNames().stream()
                .filter(name -> Annotations.SECRET_KEY.matcher(name).matches() && !name.startsWith(SETTING))
                .distinct()
                .collect(Collectors.joining(","));
    }

    private static String terminationLog(Container container) {
        String path = container.json().path("terminationMessagePath").asText("");
        // The kubelet expands $(NAME) in a variable's value.
        return path.isEmpty() ? "/dev/termination-log" : path.replace("$", "$$");
    }

    private static void set(Container container, String setting, String value, Patch patch) {
        JsonNode wanted = Patch.object().put("name", SETTING + setting).put("value", value);
        // Of two entries with one name, the kubelet uses the last.
        int index = container.envNames().lastIndexOf(SETTING + setting);
        if (index < 0) {
            patch.append(container.path() + "/env", wanted);
            return;
        }
        // The API server drops an empty value.
        JsonNode present = container.json().path("env").path(index);
        if (present.hasNonNull("valueFrom") || !present.path("value").asText("").equals(value)) {
            patch.replace(container.path() + "/env/" + index, wanted);
        }
    }
}
