package dev.secretenv.operator;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.client.KubernetesClientException;
import java.io.IOException;
import java.util.Optional;
import java.util.logging.Level;
import org.jboss.logmanager.ExtLogRecord;
import org.jboss.logmanager.formatters.PatternFormatter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LibraryLogFilterTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "io.fabric8.kubernetes.client.http.HttpLoggingInterceptor",
                "io.javaoperatorsdk.operator.Operator",
                "io.netty.handler.Any",
                "io.quarkus.vertx.Any"
            })
    void aLibraryIsQuotedAtNoLevel(String logger) {
        assertThat(printed(logger, Level.FINEST)).isEmpty();
        assertThat(printed(logger, Level.INFO)).isEmpty();
        assertThat(printed(logger, Level.SEVERE).orElseThrow())
                .contains(logger, "java.io.IOException", "KubernetesClientException (403)")
                .doesNotContain("canary");
    }

    @Test
    void ourOwnLinesAndAFailureToStartPassUnchanged() {
        assertThat(printed("dev.secretenv.operator.OperatorProcess", Level.FINE).orElseThrow())
                .startsWith("canary and canary");
        assertThat(printed("io.quarkus.runtime.Application", Level.SEVERE).orElseThrow())
                .startsWith("canary and canary");
    }

    private static Optional<String> printed(String logger, Level level) {
        var record = new ExtLogRecord(level, "canary and %s", ExtLogRecord.FormatStyle.PRINTF, "any");
        record.setLoggerName(logger);
        record.setParameters(new Object[] {"canary"});
        record.setThrown(new IOException("canary", new KubernetesClientException("canary", 403, null)));
        return Optional.of(record).filter(new LibraryLogFilter()::isLoggable).map(new PatternFormatter("%s%e")::format);
    }
}
