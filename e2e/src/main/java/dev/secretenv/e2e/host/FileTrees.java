package dev.secretenv.e2e.host;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;

/** A directory with all below it, or a single file, taken as one thing. */
public final class FileTrees {
    private FileTrees() {}

    /** The regular files, sorted. Links are followed. */
    public static List<Path> files(Path tree) throws IOException {
        try (var paths = Files.walk(tree, FileVisitOption.FOLLOW_LINKS)) {
            return paths.filter(Files::isRegularFile).sorted().toList();
        }
    }

    public static void copy(Path tree, Path copy) throws IOException {
        for (Path file : files(tree)) {
            Path target = copy.resolve(tree.relativize(file));
            Files.createDirectories(target.getParent());
            Files.copy(file, target);
        }
    }

    /** Deletes what is there, if anything. Links are not followed. */
    public static void delete(Path tree) throws IOException {
        if (!Files.exists(tree, NOFOLLOW_LINKS)) {
            return;
        }
        try (var paths = Files.walk(tree)) {
            for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
                Files.deleteIfExists(path);
            }
        }
    }

    /** 64 hex digits that change with the text, and with the names and contents of the files in the trees. */
    public static String fingerprint(String text, List<Path> trees) throws IOException {
        MessageDigest digest = sha256();
        digest.update(text.getBytes(UTF_8));
        for (Path tree : trees) {
            for (Path file : files(tree)) {
                byte[] content = Files.readAllBytes(file);
                digest.update("\0%s\0%d\0"
                        .formatted(tree.relativize(file), content.length)
                        .getBytes(UTF_8));
                digest.update(content);
            }
        }
        return HexFormat.of().formatHex(digest.digest());
    }

    public static String sha256(byte[] content) {
        return HexFormat.of().formatHex(sha256().digest(content));
    }

    private static MessageDigest sha256() {
        try {
            return MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JDK has SHA-256", e);
        }
    }
}
