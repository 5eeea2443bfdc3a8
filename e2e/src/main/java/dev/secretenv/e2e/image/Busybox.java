package dev.secretenv.e2e.image;

import dev.secretenv.e2e.host.Command;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The machine's busybox, laid out for an image. */
final class Busybox {
    private Busybox() {}

    static Recipe recipe(String name, Path program) throws IOException {
        var links = new TreeMap<String, String>();
        Command.of(program, "--list").run().lines().forEach(applet -> links.put("/bin/" + applet, "busybox"));
        links.remove("/bin/busybox");
        links.put("/usr/bin/env", "/bin/busybox");
        return new Recipe(name, "0:0", List.of(), List.of("sh"), List.of(files(program)), links);
    }

    /** Debian has a static and a dynamic busybox at the same path, and either will do. */
    static Map<String, Path> files(Path program) throws IOException {
        var files = new TreeMap<>(SharedLibraries.of(List.of(program)));
        files.put("/bin/busybox", program);
        return files;
    }
}
