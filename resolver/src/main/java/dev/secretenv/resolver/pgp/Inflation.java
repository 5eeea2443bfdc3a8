package dev.secretenv.resolver.pgp;

import dev.secretenv.resolver.Limits;
import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Reason;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;

/** How much all the compressed messages of one file may still unpack to. Once that is spent, each is refused. */
public final class Inflation {
    /** A wrapped key has some tens of bytes, and may be signed. */
    private static final int KEY_KIB = 4;

    private final String origin;
    private final String limit;
    private final String mend;
    private long left;

    private Inflation(String origin, long bytes, String limit, String mend) {
        this.origin = origin;
        this.left = bytes;
        this.limit = limit;
        this.mend = mend;
    }

    public static Inflation ofFile(String origin) {
        return ofFile(origin, Runtime.getRuntime().maxMemory());
    }

    static Inflation ofFile(String origin, long heapBytes) {
        // Parsing holds text many times over, at two bytes for a character, and the operator reads several files at
        // once.
        long mebibytes = Math.clamp((heapBytes / 64) >> 20, 1, Limits.FILE_BYTES >> 20);
        return new Inflation(
                origin,
                mebibytes << 20,
                mebibytes + " MiB",
                "check that it is the right file; if so, split it, or encrypt it with `gpg --compress-algo none`");
    }

    static Inflation ofWrappedKey(String origin) {
        return new Inflation(origin, KEY_KIB << 10, KEY_KIB + " KiB", "restore the file from Git");
    }

    /** Counts as it reads, so that a stream that fails at its end has been paid for too. */
    byte[] read(InputStream inflated) throws IOException {
        var all = new ByteArrayOutputStream();
        byte[] chunk = new byte[8192];
        while (left >= 0) {
            int length = inflated.read(chunk);
            if (length < 0) {
                return all.toByteArray();
            }
            left -= length;
            all.write(chunk, 0, length);
        }
        throw new ProblemException(
                Reason.LIMIT_EXCEEDED,
                origin + " decompresses to more than " + limit + ", which is the limit here",
                mend);
    }
}
