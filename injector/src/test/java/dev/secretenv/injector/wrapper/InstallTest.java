package dev.secretenv.injector.wrapper;

import static dev.secretenv.injector.wrapper.Wrapper.BINARY;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class InstallTest {
    private static final Wrapper.Result QUIET_SUCCESS = new Wrapper.Result(0, "", "");

    private Wrapper wrapper;
    private Path bin;

    @BeforeEach
    void prepare(@TempDir Path directory) throws Exception {
        wrapper = new Wrapper(directory);
        bin = Files.createDirectory(directory.resolve("bin"));
    }

    @Test
    void anyUserCanRunTheCopyWhateverTheUmask() throws Exception {
        assertThat(wrapper.shell("umask 077; $0 --install bin")).isEqualTo(QUIET_SUCCESS);

        assertThat(bin.resolve("exec")).hasSameBinaryContentAs(BINARY);
        assertThat(Files.getPosixFilePermissions(bin.resolve("exec")))
                .isEqualTo(PosixFilePermissions.fromString("r-xr-xr-x"));
    }

    @Test
    void itRunsAgainOverALeftoverAndOverACopyThatIsRunning() throws Exception {
        assertThat(wrapper.run("--install", "bin")).isEqualTo(QUIET_SUCCESS);
        Files.writeString(bin.resolve(".exec.partial"), "half");

        assertThat(wrapper.shell("bin/exec --install bin")).isEqualTo(QUIET_SUCCESS);

        assertThat(bin.toFile().list()).containsExactly("exec");
        assertThat(bin.resolve("exec")).hasSameBinaryContentAs(BINARY);
    }

    @Test
    void aMissingVolumeIsReported() throws Exception {
        Wrapper.Result result = wrapper.run("--install", "absent");

        assertThat(result.status()).isEqualTo(1);
        assertThat(result.err()).contains("cannot copy the wrapper to absent: No such file or directory");
    }

    @Test
    void itIsSmall() throws Exception {
        assertThat(Files.size(BINARY)).isLessThan(100_000);
    }
}
