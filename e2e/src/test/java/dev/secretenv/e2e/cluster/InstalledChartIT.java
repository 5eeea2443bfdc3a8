package dev.secretenv.e2e.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.secretenv.e2e.host.Checkout;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What the system tests take for granted about the cluster that they are given. */
@WithCluster
class InstalledChartIT {
    @Test
    void helmInstalledTheChartWithNoValuesInARestrictedNamespace(Cluster cluster, KubernetesClient client)
            throws IOException {
        assertThat(cluster.helm("get", "values", Chart.RELEASE, "-n", Cluster.NAMESPACE, "-o", "json")
                        .run())
                .isEqualToIgnoringWhitespace("null");
        assertThat(client.namespaces()
                        .withName(Cluster.NAMESPACE)
                        .get()
                        .getMetadata()
                        .getLabels())
                .containsEntry("pod-security.kubernetes.io/enforce", "restricted");
    }

    @ParameterizedTest
    @EnumSource
    void logsReachBackToTheStart(Component component, Cluster cluster) throws IOException {
        assertThat(cluster.logs(component)).contains("secretenv-" + component.module(), "started in");
    }

    @Test
    @NeedsNode
    void imagesRunWithAReadOnlyRootAndAnyUser(Cluster cluster) throws IOException {
        String overrides = """
                {"spec": {"containers": [{"name": "any-user", "image": "localhost/secretenv-operator:%s",
                  "command": ["/java/bin/java", "-Xshare:on", "-XX:+PrintCommandLineFlags", "-version"],
                  "securityContext": {"runAsUser": 40123, "runAsGroup": 40123, "readOnlyRootFilesystem": true}}]}}
                """.formatted(Checkout.appVersion());
        try {
            cluster.kubectl("run", "any-user", "--image=overridden", "--restart=Never", "--overrides", overrides)
                    .run();
            cluster.kubectl("wait", "pod/any-user", "--for=jsonpath={.status.phase}=Succeeded", "--timeout=4m")
                    .run();
            assertThat(cluster.kubectl("logs", "any-user").run())
                    .contains("-XX:+UseSerialGC", "-XX:+UseCompactObjectHeaders", "-XX:-HeapDumpOnOutOfMemoryError");
        } finally {
            cluster.kubectl("delete", "pod", "any-user", "--ignore-not-found").run();
        }
    }
}
