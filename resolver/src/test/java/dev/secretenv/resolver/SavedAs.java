package dev.secretenv.resolver;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

/** What editors, Windows checkouts and pasting do to a clean text file. */
public enum SavedAs {
    BYTE_ORDER_MARK,
    CRLF,
    POWERSHELL,
    BIG_ENDIAN,
    NO_FINAL_NEWLINE,
    TRAILING_SPACES,
    BLANK_LINES_AROUND,
    INDENTED;

    public byte[] apply(String clean) {
        return switch (this) {
            case BYTE_ORDER_MARK -> ("\uFEFF" + clean).getBytes(UTF_8);
            case CRLF -> clean.replace("\n", "\r\n").getBytes(UTF_8);
            case POWERSHELL -> ("\uFEFF" + clean.replace("\n", "\r\n")).getBytes(UTF_16LE);
            case BIG_ENDIAN -> ("\uFEFF" + clean).getBytes(UTF_16BE);
            case NO_FINAL_NEWLINE -> clean.stripTrailing().getBytes(UTF_8);
            case TRAILING_SPACES -> clean.replace("\n", "  \n").getBytes(UTF_8);
            case BLANK_LINES_AROUND -> ("\n \n" + clean + "\n\n").getBytes(UTF_8);
            case INDENTED -> clean.indent(4).getBytes(UTF_8);
        };
    }
}
