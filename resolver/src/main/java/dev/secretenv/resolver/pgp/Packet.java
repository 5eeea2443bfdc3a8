package dev.secretenv.resolver.pgp;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * The frame of one OpenPGP packet (RFC 9580, 4.2), with its bytes as they came. Bouncy Castle refuses packets of kinds
 * that it does not know, and those must be kept too.
 */
record Packet(int tag, byte[] bytes, int bodyStart) {
    /** The tag of the packet that starts there, or -1. */
    static int tagAt(byte[] data, int offset) {
        if (offset >= data.length || (data[offset] & 0x80) == 0) {
            return -1;
        }
        return (data[offset] & 0x40) != 0 ? data[offset] & 0x3F : (data[offset] & 0x3C) >> 2;
    }

    /** Only for packets that state their whole length, as all but those of bulk data must. */
    static Packet read(byte[] data, int offset) throws IOException {
        int tag = tagAt(data, offset);
        if (tag < 0) {
            throw new IOException("no packet starts here");
        }
        int header;
        long length;
        if ((data[offset] & 0x40) == 0) {
            if ((data[offset] & 3) == 3) {
                throw new IOException("the packet has no length");
            }
            header = 1 + (1 << (data[offset] & 3));
            length = number(data, offset + 1, header - 1);
        } else {
            long first = number(data, offset + 1, 1);
            if (first < 192) {
                header = 2;
                length = first;
            } else if (first < 224) {
                header = 3;
                length = number(data, offset + 1, 2) - (192 << 8) + 192;
            } else if (first == 255) {
                header = 6;
                length = number(data, offset + 2, 4);
            } else {
                throw new IOException("the packet has no length");
            }
        }
        if (length > data.length - offset - header) {
            throw new IOException("the packet is cut short");
        }
        return new Packet(tag, Arrays.copyOfRange(data, offset, offset + header + (int) length), header);
    }

    static byte[] encode(int tag, byte[] body) {
        return ByteBuffer.allocate(6 + body.length)
                .put((byte) (0xC0 | tag))
                .put((byte) 0xFF)
                .putInt(body.length)
                .put(body)
                .array();
    }

    /** A big-endian number in the body. */
    long number(int offset, int length) throws IOException {
        return number(bytes, bodyStart + offset, length);
    }

    private static long number(byte[] data, int offset, int length) throws IOException {
        if (length > data.length - offset) {
            throw new IOException("the packet is cut short");
        }
        long number = 0;
        for (int i = 0; i < length; i++) {
            number = number << 8 | (data[offset + i] & 0xFF);
        }
        return number;
    }
}
