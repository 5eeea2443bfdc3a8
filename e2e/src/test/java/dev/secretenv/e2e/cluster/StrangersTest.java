package dev.secretenv.e2e.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Starting and stopping a cluster harms no file and no process that is not the cluster's. */
class StrangersTest {
    @TempDir
    Path directory;

    @Test
    void directoryWithOtherFilesIsNeitherUsedNorCleared() throws IOException {
        Path kubeconfig = Files.writeString(directory.resolve("kubeconfig"), "someone's own");

        assertThatThrownBy(() -> ClusterDirectory.at(directory).prepare()).hasMessageContaining("holds other files");
        Clusters.down(directory);

        assertThat(kubeconfig).hasContent("someone's own");
    }

    @Test
    void processThatTookOverARecordedIdIsLeftAlone() throws Exception {
        Process stranger = new ProcessBuilder("cat").start();
        try {
            ClusterDirectory.at(directory).remember("etcd.pid", String.valueOf(stranger.pid()));

            Clusters.down(directory);

            stranger.getOutputStream().close();
            assertThat(stranger.waitFor(1, TimeUnit.MINUTES)).isTrue();
            assertThat(stranger.exitValue())
                    .as("ended by itself, not by a signal")
                    .isZero();
        } finally {
            stranger.destroy();
        }
    }
}
