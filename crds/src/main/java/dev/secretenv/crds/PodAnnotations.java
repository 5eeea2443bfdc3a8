package dev.secretenv.crds;

/** The annotations with which a pod asks for values. Each holds a comma-separated list. */
public final class PodAnnotations {
    /** The SecretEnvs to give to the pod, the later winning. */
    public static final String INJECT = SecretEnvNames.GROUP + "/inject";

    /** The containers that get the values; by default, all ordinary ones. */
    public static final String CONTAINERS = SecretEnvNames.GROUP + "/containers";

    /** The names that may reach the environment although they change how programs load. */
    public static final String ALLOW_NAMES = SecretEnvNames.GROUP + "/allow-names";

    private PodAnnotations() {}
}
