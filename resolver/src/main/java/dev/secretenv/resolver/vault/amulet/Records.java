package dev.secretenv.resolver.vault.amulet;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.secretenv.resolver.Limits;
import dev.secretenv.resolver.Problem;
import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.SecretValue;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SequencedMap;

/** amulet's file: a name and a blob, again and again, each after its length. It has no header. */
final class Records {
    static final int LONGEST_NAME = 255;

    private Records() {}

    /** Text never starts so: UTF-8 has no NUL, and in UTF-16 no two bytes make the upper half of a blob's length. */
    static boolean startsWithOne(byte[] bytes) {
        if (bytes.length < 2 || bytes[0] != 0 || bytes[1] == 0) {
            return false;
        }
        int length = 2 + Byte.toUnsignedInt(bytes[1]);
        return bytes.length >= length + 2 && bytes[length] == 0 && (bytes[length + 1] & 0xFE) == 0;
    }

    static SequencedMap<String, Blob> parse(String origin, byte[] bytes) {
        var blobs = new LinkedHashMap<String, Blob>();
        var in = ByteBuffer.wrap(bytes);
        while (in.hasRemaining()) {
            int number = blobs.size() + 1;
            int nameLength = Short.toUnsignedInt(
                    ByteBuffer.wrap(take(origin, in, Short.BYTES)).getShort());
            if (nameLength == 0 || nameLength > LONGEST_NAME) {
                throw broken(origin, "has an impossible name in entry " + number);
            }
            String name = SecretValue.of(take(origin, in, nameLength))
                    .revealText()
                    .orElseThrow(() -> broken(origin, "has a name that is not UTF-8 in entry " + number));
            int blobLength = ByteBuffer.wrap(take(origin, in, Integer.BYTES)).getInt();
            if (blobs.put(name, new Blob(take(origin, in, blobLength))) != null) {
                throw broken(origin, "has two entries for " + Problem.show(name));
            }
            Limits.checkEntries(origin, blobs.size());
        }
        return blobs;
    }

    static byte[] write(Map<String, Blob> blobs) {
        var out = new ByteArrayOutputStream();
        blobs.forEach((name, blob) -> {
            byte[] spelled = name.getBytes(UTF_8);
            out.writeBytes(ByteBuffer.allocate(Short.BYTES + spelled.length + Integer.BYTES)
                    .putShort((short) spelled.length)
                    .put(spelled)
                    .putInt(blob.bytes().length)
                    .array());
            out.writeBytes(blob.bytes());
        });
        return out.toByteArray();
    }

    private static byte[] take(String origin, ByteBuffer in, int length) {
        if (length < 0 || length > in.remaining()) {
            throw broken(origin, "ends in the middle of an entry");
        }
        byte[] bytes = new byte[length];
        in.get(bytes);
        return bytes;
    }

    private static ProblemException broken(String origin, String why) {
        return new ProblemException(
                Reason.INVALID_VAULT,
                origin + " is an amulet vault that " + why,
                "restore the whole file from Git; it is binary, and survives no editor or change of line ends");
    }
}
