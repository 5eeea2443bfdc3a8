package dev.secretenv.resolver.vault.message;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.secretenv.resolver.vault.Content;

/** A message as text, however it was saved. */
final class Armored {
    private Armored() {}

    /** Whether the marker is the first thing in the file. It looks at bytes, since the file may be no text at all. */
    static boolean startsWith(byte[] bytes, String marker) {
        int matched = 0;
        for (int i = 0; i < bytes.length && matched < marker.length(); i++) {
            int b = bytes[i] & 0xFF;
            boolean byteOrderMark = i < 3 && (b == 0xEF || b == 0xBB || b == 0xBF || b >= 0xFE);
            if (b == marker.charAt(matched)) {
                matched++;
            } else if (b != 0 && (matched > 0 || !(byteOrderMark || Character.isWhitespace(b)))) {
                return false;
            }
        }
        return matched == marker.length();
    }

    /** Without the blanks and empty lines that editors add. */
    static String tidy(Content content) {
        var text = new StringBuilder();
        content.normalized()
                .lines()
                .map(String::strip)
                .filter(line -> !line.isEmpty())
                .forEach(line -> text.append(line).append('\n'));
        return text.toString();
    }

    /** With the file's own line ends, and always in ASCII, since age and gpg read nothing else. */
    static byte[] like(Content content, String armored) {
        return (content.text().lineEnd().equals("\r\n") ? armored.replace("\n", "\r\n") : armored).getBytes(US_ASCII);
    }
}
