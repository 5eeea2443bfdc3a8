package dev.secretenv.e2e.cluster;

import dev.secretenv.e2e.host.Checkout;
import dev.secretenv.e2e.host.SetupException;
import io.fabric8.kubernetes.client.KubernetesClient;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.extension.ConditionEvaluationResult;
import org.junit.jupiter.api.extension.ExecutionCondition;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;
import org.junit.platform.commons.support.AnnotationSupport;

/** Uses the cluster of {@code make cluster-up} if it is running, and otherwise one that lasts for this run. */
final class ClusterExtension implements ParameterResolver, ExecutionCondition {
    /** JUnit closes it when the run ends. */
    private record Shared(Cluster cluster, KubernetesClient client, Runnable stop) implements AutoCloseable {
        @Override
        public void close() {
            client.close();
            stop.run();
        }
    }

    /** The store forgets a failure, and a cluster that does not start should not be tried again for each test. */
    private static String failure;

    @Override
    public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
        Class<?> type = parameter.getParameter().getType();
        return type == Cluster.class || type == KubernetesClient.class;
    }

    @Override
    public Object resolveParameter(ParameterContext parameter, ExtensionContext context) {
        Shared shared = shared(context);
        return parameter.getParameter().getType() == Cluster.class ? shared.cluster() : shared.client();
    }

    @Override
    public ConditionEvaluationResult evaluateExecutionCondition(ExtensionContext context) {
        if (!AnnotationSupport.isAnnotated(context.getElement(), NeedsNode.class)
                || shared(context).cluster().hasNode()) {
            return ConditionEvaluationResult.enabled("has what it needs");
        }
        refuseToSkipInCi();
        return ConditionEvaluationResult.disabled("needs a node, and the cluster is " + Tier.API);
    }

    /** A green CI run must mean that pods ran. */
    static void refuseToSkipInCi() {
        if ("true".equals(System.getenv("CI")) && TierChoice.isPossibleHere(Tier.NODE)) {
            throw new AssertionError("this machine can run a node, so CI may not skip the tests that need one;"
                    + " unset CLUSTER and stop any cluster without a node");
        }
    }

    private static Shared shared(ExtensionContext context) {
        if (failure != null) {
            throw new SetupException("the cluster did not start: " + failure);
        }
        try {
            return context.getRoot()
                    .getStore(ExtensionContext.Namespace.create(ClusterExtension.class))
                    .computeIfAbsent(Shared.class, _ -> open(), Shared.class);
        } catch (RuntimeException e) {
            failure = e.toString();
            throw e;
        }
    }

    private static Shared open() {
        try {
            Optional<Cluster> developers = Clusters.reload(Clusters.defaultDirectory());
            if (developers.isPresent()) {
                return new Shared(developers.get(), developers.get().connect(), () -> {});
            }
            Path directory = Checkout.root().resolve("target/cluster-tests");
            Runnable stop = stopAtExit(directory);
            // A run that was killed may have left its cluster, and its objects.
            stop.run();
            try {
                Cluster own = Clusters.up(directory);
                return new Shared(own, own.connect(), stop);
            } catch (IOException | RuntimeException e) {
                stop.run();
                throw e;
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Makes sure that Ctrl-C stops the cluster too, and returns the way to stop it sooner. */
    static Runnable stopAtExit(Path directory) {
        Runnable stop = () -> {
            try {
                Clusters.down(directory);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        };
        Runtime.getRuntime().addShutdownHook(new Thread(stop));
        return stop;
    }
}
