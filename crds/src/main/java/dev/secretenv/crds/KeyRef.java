package dev.secretenv.crds;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Pattern;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;

/** One entry of a ConfigMap or Secret. It has no namespace, so that it cannot point outside the SecretEnv's own. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
public record KeyRef(
        @JsonPropertyDescription("The object's name. Required.")
        @Required
        @Size(max = 253)
        @Pattern(KeyRef.NAME_PATTERN)
        String name,

        @JsonPropertyDescription("The key in the object's data. Required.")
        @Required
        @Size(max = 253)
        @Pattern("^[-._a-zA-Z0-9]+$")
        String key) {

    /** What Kubernetes accepts as the name of a ConfigMap or Secret. */
    public static final String NAME_PATTERN = "^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$";
}
