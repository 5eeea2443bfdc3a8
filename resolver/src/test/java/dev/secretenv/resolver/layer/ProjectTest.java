package dev.secretenv.resolver.layer;

import static dev.secretenv.resolver.Values.refusal;
import static org.assertj.core.api.Assertions.assertThat;

import dev.secretenv.resolver.Reason;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ProjectTest {
    @TempDir
    Path root;

    private void touch(String... files) throws IOException {
        for (String file : files) {
            Files.createDirectories(root.resolve(file).getParent());
            Files.createFile(root.resolve(file));
        }
    }

    private List<String> layers(String from, String environment) {
        return Project.find(root.resolve(from)).orElseThrow().layers(environment).stream()
                .map(LayerFile::origin)
                .toList();
    }

    @Test
    void eachEnvironmentHasItsOwnThreeLayersAboveTheSharedOne() throws IOException {
        touch(".env.local", ".env", "secrets.env", ".env.shared", "sub/.env.example");
        touch(".env.prod.local", ".env.prod", "secrets.prod.env", ".env.test");
        assertThat(layers("", "")).containsExactly(".env.shared", "secrets.env", ".env", ".env.local");
        assertThat(layers("", "prod"))
                .containsExactly(".env.shared", "secrets.prod.env", ".env.prod", ".env.prod.local");
        assertThat(layers("sub", "test")).containsExactly("../.env.shared", "../.env.test");
    }

    @Test
    void anUnknownEnvironmentIsNeverTheDefault() throws IOException {
        touch(".env", ".env.shared", ".env.example", "secrets.prod.env");
        assertThat(refusal(Reason.NOT_FOUND, () -> layers("", "prd"))).contains("it has prod");
        for (String name : List.of("local", "example", "../x", "a.b")) {
            refusal(Reason.INVALID_SETTINGS, () -> layers("", name));
        }
    }

    @Test
    void aProjectWithOnlyNamedEnvironmentsHasNoDefault() throws IOException {
        touch("secrets.prod.env");
        assertThat(refusal(Reason.NOT_FOUND, () -> layers("", ""))).contains("--env: prod");
    }

    @Test
    void theWalkEndsAtTheGitRoot() throws IOException {
        touch(".env", "worktree/.git", "worktree/src/file");
        assertThat(Project.find(root.resolve("worktree/src"))).isEmpty();
    }

    @Test
    void outsideGitADirectoryThatAnyoneCanWriteToIsNotEntered() throws IOException {
        touch("tmp/.env", "tmp/mine/file");
        assertThat(Project.find(root.resolve("tmp/mine"))).isPresent();
        Files.setPosixFilePermissions(root.resolve("tmp"), PosixFilePermissions.fromString("rwxrwxrwx"));
        assertThat(Project.find(root.resolve("tmp/mine"))).isEmpty();
    }

    @Test
    void aVirtualEnvironmentCalledDotEnvIsNoLayer() throws IOException {
        touch(".env/bin/python", "secrets.env");
        assertThat(layers("", "")).containsExactly("secrets.env");
    }
}
