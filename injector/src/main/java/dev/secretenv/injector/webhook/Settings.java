package dev.secretenv.injector.webhook;

import dev.secretenv.injector.certificate.CertificatePlace;
import dev.secretenv.injector.mutate.Installer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** The injector's environment variables, which the chart sets. */
record Settings(CertificatePlace certificate, Installer installer) {
    static Settings parse(Map<String, String> environment) {
        List<String> hosts = Arrays.stream(
                        required(environment, "SECRETENV_CERTIFICATE_HOSTS").split(","))
                .map(String::strip)
                .toList();
        return new Settings(
                new CertificatePlace(
                        required(environment, "SECRETENV_NAMESPACE"),
                        required(environment, "SECRETENV_CERTIFICATE_SECRET"),
                        required(environment, "SECRETENV_WEBHOOK_CONFIGURATION"),
                        hosts),
                new Installer(
                        required(environment, "SECRETENV_WRAPPER_IMAGE"),
                        environment.getOrDefault("SECRETENV_WRAPPER_PULL_POLICY", "IfNotPresent"),
                        environment.getOrDefault("SECRETENV_WRAPPER_CPU", "100m"),
                        environment.getOrDefault("SECRETENV_WRAPPER_MEMORY", "32Mi")));
    }

    private static String required(Map<String, String> environment, String name) {
        String value = environment.getOrDefault(name, "");
        if (value.isBlank()) {
            throw new IllegalArgumentException(name + " is not set; set it as the chart's Deployment does");
        }
        return value;
    }
}
