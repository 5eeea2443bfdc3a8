package dev.secretenv.injector.mutate;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;

/**
 * The init container that copies the wrapper into the pod.
 *
 * @param cpu both its request and its limit, like {@code memory}, so that a Guaranteed pod stays one
 */
public record Installer(String image, String pullPolicy, String cpu, String memory) {
    static final String NAME = "secretenv-install";

    private static final int IMAGE_USER = 65532;

    /** Must be the last change to init containers, since it shifts them. */
    void addTo(JsonNode spec, List<Container> wrapped, Patch patch) throws Refusal {
        if (Container.listed(spec, "containers").stream().anyMatch(Installer::hasOurName)) {
            throw nameTaken();
        }
        List<Container> initContainers = Container.listed(spec, "initContainers");
        if (initContainers.stream().noneMatch(Installer::hasOurName)) {
            patch.prepend("/spec/initContainers", container(spec));
            return;
        }
        for (Container container : initContainers) {
            if (hasOurName(container)) {
                if (!container.commandLine().contains("--install")) {
                    throw nameTaken();
                }
                return;
            }
            if (wrapped.contains(container)) {
                throw new Refusal(
                        "init container %s needs the wrapper but runs before %s".formatted(container.name(), NAME),
                        "move it after %s or, %s".formatted(NAME, Volumes.MEND_COPY));
            }
        }
    }

    static boolean hasOurName(Container container) {
        return container.name().equals(NAME);
    }

    private static Refusal nameTaken() {
        return new Refusal(
                "the pod has its own container named " + NAME + ", a name that secretenv needs", "rename it");
    }

    private JsonNode container(JsonNode spec) {
        ObjectNode container =
                Patch.object().put("name", NAME).put("image", image).put("imagePullPolicy", pullPolicy);
        container.putArray("command").add("/exec").add("--install").add(Volumes.BIN_DIRECTORY);
        container.put("terminationMessagePolicy", "FallbackToLogsOnError");
        container
                .putArray("volumeMounts")
                .addObject()
                .put("name", Volumes.BIN_VOLUME)
                .put("mountPath", Volumes.BIN_DIRECTORY);

        ObjectNode resources = container.putObject("resources");
        resources.putObject("requests").put("cpu", cpu).put("memory", memory);
        resources.putObject("limits").put("cpu", cpu).put("memory", memory);

        ObjectNode security = container
                .putObject("securityContext")
                .put("runAsNonRoot", true)
                .put("allowPrivilegeEscalation", false)
                .put("readOnlyRootFilesystem", true);
        security.putObject("capabilities").putArray("drop").add("ALL");
        security.putObject("seccompProfile").put("type", "RuntimeDefault");
        // The pod's user is inherited, except root, with which the kubelet would refuse runAsNonRoot.
        if (spec.at("/securityContext/runAsUser").asLong(IMAGE_USER) == 0) {
            security.put("runAsUser", IMAGE_USER);
        }
        return container;
    }
}
