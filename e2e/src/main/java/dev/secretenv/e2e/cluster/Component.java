package dev.secretenv.e2e.cluster;

import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.PodSpec;
import java.util.Locale;
import java.util.Optional;

/** A program that the chart runs. */
public enum Component {
    OPERATOR,
    INJECTOR;

    String module() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** Found by its image, so that the chart is free to choose names and labels. */
    Optional<Container> containerIn(PodSpec pod) {
        return pod.getContainers().stream()
                .filter(container -> container.getImage().startsWith("localhost/secretenv-" + module() + ":"))
                .findFirst();
    }
}
