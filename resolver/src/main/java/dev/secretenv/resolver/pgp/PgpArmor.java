package dev.secretenv.resolver.pgp;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.secretenv.resolver.file.Text;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Base64;
import java.util.Iterator;
import org.bouncycastle.bcpg.ArmoredOutputStream;
import org.bouncycastle.bcpg.PacketTags;

/** OpenPGP data as text. The checksum is written for old readers, and ignored as RFC 9580 asks. */
public final class PgpArmor {
    public static final String BEGIN_MESSAGE = "-----BEGIN PGP MESSAGE-----";
    private static final String BEGIN = "-----BEGIN PGP ";
    private static final String END = "-----END PGP ";

    private PgpArmor() {}

    /** The header line follows from the first packet. */
    public static String encode(byte[] packets) {
        var out = new ByteArrayOutputStream();
        try (OutputStream armored = ArmoredOutputStream.builder().clearHeaders().build(out)) {
            armored.write(packets);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return out.toString(US_ASCII).replace("\r\n", "\n");
    }

    /** The packets of every block, one after another. Text between blocks is passed over. */
    static byte[] decode(String text) throws IOException {
        var packets = new ByteArrayOutputStream();
        StringBuilder block = null;
        for (Iterator<String> lines = text.lines().iterator(); lines.hasNext(); ) {
            String line = lines.next().strip();
            if (block == null) {
                block = line.startsWith(BEGIN) ? new StringBuilder() : null;
            } else if (line.startsWith(END)) {
                try {
                    packets.writeBytes(Base64.getDecoder().decode(block.toString()));
                } catch (IllegalArgumentException e) {
                    throw new IOException("the armor is not base64");
                }
                block = null;
            } else if (!isHeader(line, block) && !isChecksum(line)) {
                block.append(line);
            }
        }
        if (block != null) {
            throw new IOException("the armor is cut short");
        }
        return packets.toByteArray();
    }

    /** The packets of a file that may or may not be armored. */
    static byte[] packets(byte[] content) throws IOException {
        int tag = Packet.tagAt(content, 0);
        // A byte-order mark looks like the start of a packet too, but of none that can come first.
        boolean binary = tag > 0 && tag <= PacketTags.MARKER;
        return binary ? content : decode(Text.decode("a PGP file", content).content());
    }

    private static boolean isHeader(String line, StringBuilder block) {
        return block.isEmpty() && line.contains(":");
    }

    private static boolean isChecksum(String line) {
        return line.length() == 5 && line.startsWith("=");
    }
}
