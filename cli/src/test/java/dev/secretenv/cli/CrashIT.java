package dev.secretenv.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A real SIGKILL before each system call that syncs or removes a file, and a disk that is really full. */
@Execution(ExecutionMode.CONCURRENT)
class CrashIT {
    /** {@code read} must print what it did before the command, or what it does after it. */
    record Story(String setUp, String command, String read) {
        @Override
        public String toString() {
            return command + ", after " + setUp;
        }
    }

    private static final String VAULT = "printf 'A=1\\nB=2\\n' | secretenv encrypt - && echo new > ~/value";
    private static final String EXPORT = "secretenv export";

    /** xenvsync's first format, whose environments share one key. secretenv makes none, so this is a fixture with a throwaway key. */
    private static final String SHARED_KEY =
            "cp -a '" + Path.of("src/test/fixtures/xenvsync-v1").toAbsolutePath() + "/.' .";

    static List<Story> stories() {
        return List.of(
                new Story(VAULT, "secretenv set A --from-file ~/value", EXPORT),
                new Story(VAULT, "secretenv rotate", EXPORT),
                new Story(SHARED_KEY, "secretenv rotate", EXPORT + " && " + EXPORT + " --env staging"),
                new Story(VAULT + " && secretenv convert --to dotenvx", "secretenv rotate", EXPORT),
                new Story(VAULT + " && secretenv convert --to dotenv-vault", "secretenv rotate", EXPORT),
                new Story(VAULT + " && secretenv convert --to age", "secretenv convert --to dotenv-vault", EXPORT),
                new Story(VAULT + " && secretenv convert --to dotenv-vault", "secretenv convert --to xenvsync", EXPORT),
                new Story(VAULT + " && echo C=3 > .env", "secretenv import .env --wipe", EXPORT));
    }

    @TempDir
    Path directory;

    private Sandbox sandbox;
    private List<String> allowed;

    private void begin(Story story) throws Exception {
        sandbox = new Sandbox(directory);
        sandbox.succeed(story.setUp() + " && cp -a . ~/before");
        String before = new String(sandbox.succeed(story.read()), UTF_8);
        sandbox.succeed(story.command());
        allowed = List.of(before, new String(sandbox.succeed(story.read()), UTF_8));
        assertThat(before).contains("A=");
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("stories")
    void aKillAtAnyStepLeavesTheOldStateOrTheNew(Story story) throws Exception {
        begin(story);
        var killed = new ArrayList<String>();
        // A file is synced before it takes its name and its directory after, so these fall between any two changes.
        for (String call : List.of("fsync", "?unlink,unlinkat")) {
            for (int step = 1; ; step++) {
                String inject = "%s:signal=KILL:when=%d".formatted(call, step);
                int status = sandbox.run(
                                "find . -mindepth 1 -delete && cp -a ~/before/. . && strace -f -o /dev/null -e trace='"
                                        + call + "' -e 'inject=" + inject + "' " + story.command())
                        .status();
                if (status == 0) {
                    break;
                }
                assertThat(status).as(inject).isEqualTo(128 + 9);
                assertThat(new String(sandbox.succeed(story.read()), UTF_8))
                        .as(inject)
                        .isIn(allowed);
                killed.add(inject);
            }
        }
        assertThat(killed).hasSizeGreaterThanOrEqualTo(2);
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("stories")
    void aDiskThatFillsAtAnyStepLeavesTheOldStateOrTheNew(Story story) throws Exception {
        begin(story);
        for (int pages = 0; ; pages++) {
            Files.writeString(directory.resolve("home/story"), """
                    mkdir -p ~/disk && mount -t tmpfs -o size=1m none ~/disk && cp -a ~/before ~/disk/shop && cd ~/disk/shop || exit
                    cat /dev/zero > ../filler 2>/dev/null; truncate -s -$((%d * $(getconf PAGESIZE))) ../filler
                    %s 2> ~/errors; echo $? > ~/status
                    %s
                    """.formatted(pages, story.command(), story.read()));
            assertThat(new String(sandbox.succeed("unshare --map-root-user --mount bash ~/story"), UTF_8))
                    .as("%d pages free", pages)
                    .isIn(allowed);
            if (Files.readString(directory.resolve("home/status")).equals("0\n")) {
                assertThat(pages).isPositive();
                return;
            }
            assertThat(directory.resolve("home/errors")).content().contains("No space left on device");
        }
    }
}
