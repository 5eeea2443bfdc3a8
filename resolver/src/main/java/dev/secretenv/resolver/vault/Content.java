package dev.secretenv.resolver.vault;

import dev.secretenv.resolver.Limits;
import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.file.Text;
import org.jspecify.annotations.Nullable;

/** A file's bytes on their way past each format, decoded at most once. */
public final class Content {
    private final String origin;
    private final byte[] bytes;
    private @Nullable Text text;
    private @Nullable String normalized;

    public Content(String origin, byte[] bytes) {
        Limits.checkSize(origin, bytes.length);
        this.origin = origin;
        this.bytes = bytes;
    }

    /** What messages call the file. */
    public String origin() {
        return origin;
    }

    /** Not a copy. */
    public byte[] bytes() {
        return bytes;
    }

    /**
     * The file as text.
     *
     * @throws ProblemException if it is none; so a format that may be binary looks at {@link #bytes} first
     */
    public Text text() {
        if (text == null) {
            text = Text.decode(origin, bytes);
        }
        return text;
    }

    /** See {@link Text#normalized}. */
    public String normalized() {
        if (normalized == null) {
            normalized = text().normalized();
        }
        return normalized;
    }
}
