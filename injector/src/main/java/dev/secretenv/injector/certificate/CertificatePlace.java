package dev.secretenv.injector.certificate;

import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.admissionregistration.v1.MutatingWebhookConfiguration;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.dsl.Resource;
import java.util.List;

/**
 * Where the certificate is kept, who must trust it, and the DNS names or addresses that it is for. The two objects are
 * all that the injector has rights to.
 */
public record CertificatePlace(String namespace, String secret, String webhookConfiguration, List<String> hosts) {
    public CertificatePlace {
        hosts = List.copyOf(hosts);
    }

    Resource<Secret> secretIn(KubernetesClient client) {
        return client.secrets().inNamespace(namespace).withName(secret);
    }

    Resource<MutatingWebhookConfiguration> configurationIn(KubernetesClient client) {
        return client.resources(MutatingWebhookConfiguration.class).withName(webhookConfiguration);
    }
}
