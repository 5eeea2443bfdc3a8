package dev.secretenv.injector.certificate;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.admissionregistration.v1.MutatingWebhook;
import io.fabric8.kubernetes.api.model.admissionregistration.v1.MutatingWebhookConfiguration;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Brings the Secret, then the caBundle, then this replica's server up to date. Every replica does so, with no leader:
 * each write names the version that it read, so one of several wins and the others adopt its result.
 */
final class CertificateSync {
    private final KubernetesClient client;
    private final CertificatePlace place;
    private final Consumer<Credential> server;

    private volatile @Nullable Certificates served;
    private volatile boolean trusted;

    /** @param server returns once it serves with the certificate that it is given */
    CertificateSync(KubernetesClient client, CertificatePlace place, Consumer<Credential> server) {
        this.client = client;
        this.place = place;
        this.server = server;
    }

    /** A failed read changes nothing here: an outage of the API server must not take all replicas out at once. */
    boolean isReady(Instant now) {
        Certificates current = served;
        return trusted && current != null && current.serving().isValidAt(now);
    }

    /**
     * One pass, for one thread at a time. Returns the object that is missing, if any.
     *
     * @throws KubernetesClientException with code 409 if another replica wrote first
     */
    Optional<String> run(Instant now) {
        // Read before the Secret, so that a bundle from an older Secret can never overwrite a newer one.
        MutatingWebhookConfiguration configuration =
                place.configurationIn(client).get();
        Secret secret = place.secretIn(client).get();

        Certificates certificates = secret == null ? served : store(secret, now);
        if (configuration == null) {
            trusted = false;
        } else if (certificates != null) {
            publish(configuration, certificates.caBundle());
            serve(certificates);
            trusted = true;
        }
        if (secret == null) {
            return Optional.of("Secret " + place.namespace() + "/" + place.secret());
        }
        return configuration == null
                ? Optional.of("MutatingWebhookConfiguration " + place.webhookConfiguration())
                : Optional.empty();
    }

    private Certificates store(Secret secret, Instant now) {
        Map<String, String> stored = Objects.requireNonNullElse(secret.getData(), Map.of());
        Certificates known = served;
        // A Secret that was emptied, as by `helm upgrade --force`, gets back the CA that is already trusted.
        Map<String, String> start = stored.isEmpty() && known != null ? known.revealData() : stored;
        Certificates certificates = Certificates.renewed(start, place.hosts(), now);
        if (!certificates.revealData().equals(stored)) {
            secret.setData(certificates.revealData());
            client.resource(secret).update();
        }
        return certificates;
    }

    private void publish(MutatingWebhookConfiguration configuration, String caBundle) {
        ArrayNode patch = JsonNodeFactory.instance.arrayNode();
        List<MutatingWebhook> webhooks = configuration.getWebhooks();
        for (int i = 0; i < webhooks.size(); i++) {
            if (!caBundle.equals(webhooks.get(i).getClientConfig().getCaBundle())) {
                set(patch, "/webhooks/" + i + "/clientConfig/caBundle", caBundle);
            }
        }
        if (patch.isEmpty()) {
            return;
        }
        set(patch, "/metadata/resourceVersion", configuration.getMetadata().getResourceVersion());
        try {
            place.configurationIn(client).patch(PatchContext.of(PatchType.JSON), patch.toString());
        } catch (KubernetesClientException e) {
            if (!isConflict(e)) {
                trusted = false;
            }
            throw e;
        }
    }

    private void serve(Certificates certificates) {
        Certificates before = served;
        Credential next = certificates.serving();
        if (before == null || !before.serving().certificate().equals(next.certificate())) {
            server.accept(next);
        }
        served = certificates;
    }

    static boolean isConflict(KubernetesClientException e) {
        return e.getCode() == 409;
    }

    private static void set(ArrayNode patch, String path, String value) {
        patch.addObject().put("op", "add").put("path", path).put("value", value);
    }
}
