package dev.secretenv.crds;

import com.fasterxml.jackson.annotation.JsonClassDescription;
import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import com.fasterxml.jackson.annotation.JsonPropertyOrder;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.Namespaced;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.model.annotation.Group;
import io.fabric8.kubernetes.model.annotation.Kind;
import io.fabric8.kubernetes.model.annotation.Plural;
import io.fabric8.kubernetes.model.annotation.Version;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The resource. It does not extend fabric8's {@code CustomResource}, which would bring the whole client along and
 * whose {@code toString} prints the spec and the annotations, both of which can hold values.
 */
@Group(SecretEnvNames.GROUP)
@Version(SecretEnvNames.VERSION)
@Kind(SecretEnvNames.KIND)
@Plural(SecretEnvNames.PLURAL)
@JsonClassDescription(
        "A SecretEnv turns vaults and .env files into a Secret of the same name, and keeps it up to date.")
@JsonDeserialize(using = JsonDeserializer.None.class)
@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(
        ignoreUnknown = true,
        value = {"apiVersion", "kind"},
        allowGetters = true)
@JsonPropertyOrder({"apiVersion", "kind", "metadata", "spec", "status"})
public final class SecretEnv implements HasMetadata, Namespaced {
    private ObjectMeta metadata = new ObjectMeta();

    @JsonPropertyDescription("Where the values come from. Default: no sources.")
    private @Nullable SecretEnvSpec spec;

    @JsonPropertyDescription("What the operator last saw and did. Default: an observedGeneration of -1.")
    private @Nullable SecretEnvStatus status;

    @Override
    public String getApiVersion() {
        return SecretEnvNames.API_VERSION;
    }

    @Override
    public void setApiVersion(String fixedByTheType) {}

    @Override
    public String getKind() {
        return SecretEnvNames.KIND;
    }

    @Override
    public ObjectMeta getMetadata() {
        return metadata;
    }

    @Override
    public void setMetadata(ObjectMeta metadata) {
        this.metadata = metadata;
    }

    public @Nullable SecretEnvSpec getSpec() {
        return spec;
    }

    public void setSpec(@Nullable SecretEnvSpec spec) {
        this.spec = spec;
    }

    public @Nullable SecretEnvStatus getStatus() {
        return status;
    }

    public void setStatus(@Nullable SecretEnvStatus status) {
        this.status = status;
    }

    /** The spec's sources; none if there is no spec. */
    public List<Source> sources() {
        return spec == null ? List.of() : spec.sources();
    }

    @Override
    public String toString() {
        return SecretEnvNames.KIND + " " + metadata.getNamespace() + "/" + metadata.getName();
    }
}
