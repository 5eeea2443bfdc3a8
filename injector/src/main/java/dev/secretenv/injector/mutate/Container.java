package dev.secretenv.injector.mutate;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.stream.IntStream;

/** One of the pod's containers, as it was sent, and the JSON Pointer to it. */
record Container(String path, JsonNode json) {
    /** @param field {@code containers} or {@code initContainers} */
    static List<Container> listed(JsonNode spec, String field) {
        JsonNode containers = spec.path(field);
        return IntStream.range(0, containers.size())
                .mapToObj(i -> new Container("/spec/" + field + "/" + i, containers.path(i)))
                .toList();
    }

    String name() {
        return json.path("name").asText("");
    }

    boolean hasCommand() {
        return !json.path("command").isEmpty();
    }

    /** The command, then the arguments. */
    List<String> commandLine() {
        return List.of("command", "args").stream()
                .flatMap(field -> json.path(field).valueStream())
                .map(JsonNode::asText)
                .toList();
    }

    List<String> envNames() {
        return json.path("env")
                .valueStream()
                .map(variable -> variable.path("name").asText(""))
                .toList();
    }
}
