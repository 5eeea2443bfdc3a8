package dev.secretenv.cli.command;

/** Text as a string of JSON or YAML, with no library to load on the everyday path. */
public final class Quoting {
    private Quoting() {}

    /** A double-quoted string that means the same in JSON and in YAML 1.1 and 1.2. */
    public static String quote(String text) {
        var quoted = new StringBuilder("\"");
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            int escape = "\"\\\n\r\t".indexOf(c);
            if (escape >= 0) {
                quoted.append('\\').append("\"\\nrt".charAt(escape));
            } else if (isPrintable(c)) {
                quoted.append(c);
            } else {
                quoted.append("\\u%04x".formatted((int) c));
            }
        }
        return quoted.append('"').toString();
    }

    /** Bare if no YAML reader could take it for anything but this text, and otherwise quoted. */
    public static String yamlScalar(String text) {
        boolean bare = text.matches("[A-Za-z_][\\w.-]*") && !text.matches("(?i)y|n|yes|no|on|off|true|false|null");
        return bare ? text : quote(text);
    }

    /** Whether YAML takes the char as it is, and as no line end. */
    public static boolean isPrintable(int c) {
        return (c >= ' ' && c <= '~')
                || (c >= 0xA0 && c != 0x2028 && c != 0x2029 && c != 0xFEFF && c != 0xFFFE && c != 0xFFFF);
    }
}
