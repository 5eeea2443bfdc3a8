package dev.secretenv.resolver.file;

import static dev.secretenv.resolver.Values.bytes;
import static dev.secretenv.resolver.Values.refusal;
import static dev.secretenv.resolver.Values.text;
import static org.assertj.core.api.Assertions.assertThat;

import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.file.AtomicFile.Access;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AtomicFileTest {
    @TempDir
    Path directory;

    @Test
    void creatingNeverOverwrites() throws IOException {
        Path file = directory.resolve("key");
        assertThat(AtomicFile.create("key", file, bytes("first"), Access.OWNER)).isTrue();
        assertThat(AtomicFile.create("key", file, bytes("second"), Access.OWNER))
                .isFalse();
        assertThat(file).hasContent("first");
        assertThat(Files.getPosixFilePermissions(file)).isEqualTo(PosixFilePermissions.fromString("rw-------"));
        assertThat(directory.toFile().list()).containsExactly("key");
    }

    @Test
    void anUpdateFollowsALinkAndKeepsThePermissions() throws IOException {
        Path real = Files.writeString(directory.resolve("real"), "old");
        Files.setPosixFilePermissions(real, PosixFilePermissions.fromString("rw-r-----"));
        Path link = Files.createSymbolicLink(directory.resolve("link"), real);
        AtomicFile.update("link", link, _ -> bytes("new"));
        assertThat(link).isSymbolicLink();
        assertThat(real).hasContent("new");
        assertThat(Files.getPosixFilePermissions(real)).isEqualTo(PosixFilePermissions.fromString("rw-r-----"));
    }

    @Test
    void aFailedUpdateLeavesTheOldContentAndNothingElse() throws IOException {
        Path file = Files.writeString(directory.resolve("file"), "old");
        refusal(Reason.LIMIT_EXCEEDED, () -> AtomicFile.update("file", file, _ -> new byte[17 << 20]));
        assertThat(file).hasContent("old");
        assertThat(directory.toFile().list()).containsExactly("file");
    }

    @Test
    void threadsTakeTurns() throws IOException {
        Path file = Files.writeString(directory.resolve("file"), "");
        IntStream.range(0, 40).parallel().forEach(_ -> AtomicFile.update("f", file, old -> bytes(text(old) + "x")));
        assertThat(file).hasContent("x".repeat(40));
    }

    @Test
    void aLinkThatLeadsNowhereIsNotAbsence() throws IOException {
        Path link = Files.createSymbolicLink(directory.resolve("link"), directory.resolve("unmounted"));
        assertThat(FileInput.readIfPresent("none", directory.resolve("none"))).isEmpty();
        refusal(Reason.UNAVAILABLE, () -> FileInput.readIfPresent("link", link));
        refusal(Reason.UNAVAILABLE, () -> AtomicFile.create("link", link, bytes(""), Access.OWNER));
        refusal(Reason.UNAVAILABLE, () -> FileInput.readIfPresent("directory", directory));
    }
}
