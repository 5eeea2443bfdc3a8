package dev.secretenv.injector.mutate;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import java.util.List;

/** What becomes of a pod. */
sealed interface Decision {
    record Admit(ArrayNode patch, List<String> warnings) implements Decision {}

    record Refuse(String reason) implements Decision {}

    static Decision unchanged() {
        return new Admit(JsonNodeFactory.instance.arrayNode(), List.of());
    }
}
