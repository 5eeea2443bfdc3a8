package dev.secretenv.e2e.image;

import dev.secretenv.e2e.host.Command;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** What the dynamic loader needs to start some programs, the loader included. */
final class SharedLibraries {
    private static final Pattern FOUND = Pattern.compile("(?m)^\\t(?:\\S+ => )?(/.*) \\(0x\\p{XDigit}+\\)$");

    private SharedLibraries() {}

    /** A layer with each library at the path it has here. It is empty for static programs. */
    static Map<String, Path> of(List<Path> programs) throws IOException {
        // A static program makes ldd fail, with nothing to list.
        String listing = Command.of("ldd")
                .with(programs.toArray())
                .environment(variables -> variables.keySet().removeIf(name -> name.startsWith("LD_")))
                .attempt()
                .out();
        var libraries = new TreeMap<String, Path>();
        FOUND.matcher(listing).results().forEach(line -> libraries.put(line.group(1), Path.of(line.group(1))));
        return libraries;
    }
}
