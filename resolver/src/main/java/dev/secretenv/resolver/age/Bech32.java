package dev.secretenv.resolver.age;

import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;

/** BIP 173's encoding without its length limit, as age spells keys. The checksum only catches typing mistakes. */
final class Bech32 {
    private static final String ALPHABET = "qpzry9x8gf2tvdw0s3jn54khce6mua7l";
    private static final int[] GENERATOR = {0x3b6a57b2, 0x26508e6d, 0x1ea119fa, 0x3d4233dd, 0x2a1462b3};
    private static final int CHECKSUM_GROUPS = 6;

    private Bech32() {}

    /** In upper case if the prefix is. */
    static String encode(String prefix, byte[] data) {
        String lower = prefix.toLowerCase(Locale.ROOT);
        byte[] payload = regroup(data, 8, 5);
        byte[] groups = Arrays.copyOf(payload, payload.length + CHECKSUM_GROUPS);
        int checksum = checksum(lower, groups) ^ 1;
        for (int i = 0; i < CHECKSUM_GROUPS; i++) {
            groups[payload.length + i] = (byte) ((checksum >> (5 * (CHECKSUM_GROUPS - 1 - i))) & 31);
        }
        var text = new StringBuilder(lower).append('1');
        for (byte group : groups) {
            text.append(ALPHABET.charAt(group));
        }
        return lower.equals(prefix) ? text.toString() : text.toString().toUpperCase(Locale.ROOT);
    }

    /** The data, if the text is exactly what {@link #encode} gives for that prefix and that many bytes. */
    static Optional<byte[]> decode(String prefix, String text, int length) {
        int start = prefix.length() + 1;
        byte[] groups = new byte[Math.ceilDiv(length * 8, 5)];
        if (text.length() != start + groups.length + CHECKSUM_GROUPS) {
            return Optional.empty();
        }
        for (int i = 0; i < groups.length; i++) {
            groups[i] = (byte) (ALPHABET.indexOf(Character.toLowerCase(text.charAt(start + i))) & 31);
        }
        byte[] data = Arrays.copyOf(regroup(groups, 5, 8), length);
        return encode(prefix, data).equals(text) ? Optional.of(data) : Optional.empty();
    }

    private static byte[] regroup(byte[] input, int fromBits, int toBits) {
        var output = new ByteArrayOutputStream();
        int mask = (1 << toBits) - 1;
        int held = 0;
        int bits = 0;
        for (byte b : input) {
            held = (held << fromBits) | (b & 0xFF);
            bits += fromBits;
            while (bits >= toBits) {
                bits -= toBits;
                output.write((held >> bits) & mask);
            }
        }
        if (bits > 0) {
            output.write((held << (toBits - bits)) & mask);
        }
        return output.toByteArray();
    }

    private static int checksum(String prefix, byte[] groups) {
        int sum = 1;
        for (int i = 0; i < prefix.length(); i++) {
            sum = step(sum, prefix.charAt(i) >> 5);
        }
        sum = step(sum, 0);
        for (int i = 0; i < prefix.length(); i++) {
            sum = step(sum, prefix.charAt(i) & 31);
        }
        for (byte group : groups) {
            sum = step(sum, group);
        }
        return sum;
    }

    private static int step(int sum, int group) {
        int next = ((sum & 0x1ffffff) << 5) ^ group;
        for (int bit = 0; bit < GENERATOR.length; bit++) {
            next ^= ((sum >> (25 + bit)) & 1) * GENERATOR[bit];
        }
        return next;
    }
}
