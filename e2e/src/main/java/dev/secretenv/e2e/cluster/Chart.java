package dev.secretenv.e2e.cluster;

import dev.secretenv.e2e.host.Checkout;
import io.fabric8.kubernetes.api.model.NamespaceBuilder;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.io.IOException;

/** Installs this checkout's chart as a user would: with the real Helm, no values, and a restricted namespace. */
final class Chart {
    static final String RELEASE = "secretenv";

    private Chart() {}

    static void install(Cluster cluster, KubernetesClient client) throws IOException {
        System.err.println("Installing the chart in " + Cluster.NAMESPACE);
        client.resource(new NamespaceBuilder()
                        .withNewMetadata()
                        .withName(Cluster.NAMESPACE)
                        .addToLabels("pod-security.kubernetes.io/enforce", "restricted")
                        .addToLabels("pod-security.kubernetes.io/warn", "restricted")
                        .endMetadata()
                        .build())
                .serverSideApply();
        // Helm refuses to go on after a run that was interrupted. We hold the cluster's lock, so none is under way.
        client.secrets()
                .inNamespace(Cluster.NAMESPACE)
                .withLabel("owner", "helm")
                .withLabel("name", RELEASE)
                .withLabelIn("status", "pending-install", "pending-upgrade")
                .delete();
        var helm = cluster.helm("upgrade", "--install", RELEASE, Checkout.chart(), "--namespace", Cluster.NAMESPACE);
        if (cluster.hasNode()) {
            helm.with("--wait", "--timeout", Wait.LIMIT.toSeconds() + "s");
        }
        helm.run();
    }
}
