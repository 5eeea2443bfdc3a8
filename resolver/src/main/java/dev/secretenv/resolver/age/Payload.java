package dev.secretenv.resolver.age;

import dev.secretenv.resolver.Randomness;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Optional;

/** What follows the header: a nonce, then the plaintext in sealed chunks, of which the last is marked. */
final class Payload {
    private static final int NONCE_BYTES = 16;
    private static final int CHUNK_BYTES = 64 * 1024;
    private static final int SEALED_CHUNK_BYTES = CHUNK_BYTES + Primitives.TAG_BYTES;

    private Payload() {}

    static void encrypt(byte[] fileKey, byte[] plaintext, ByteArrayOutputStream out) {
        byte[] nonce = Randomness.bytes(NONCE_BYTES);
        byte[] key = key(fileKey, nonce);
        out.writeBytes(nonce);
        int chunks = Math.max(1, Math.ceilDiv(plaintext.length, CHUNK_BYTES));
        for (int chunk = 0; chunk < chunks; chunk++) {
            int offset = chunk * CHUNK_BYTES;
            int length = Math.min(CHUNK_BYTES, plaintext.length - offset);
            out.writeBytes(Primitives.seal(key, chunkNonce(chunk, chunk == chunks - 1), plaintext, offset, length));
        }
    }

    /** On failure {@code out} holds the chunks that were authentic, which are not the whole. */
    static void decrypt(byte[] fileKey, byte[] file, int start, ByteArrayOutputStream out) throws AgeException {
        if (file.length - start < NONCE_BYTES) {
            throw new AgeException(AgeException.Kind.HEADER, "it ends right after its header");
        }
        byte[] key = key(fileKey, Arrays.copyOfRange(file, start, start + NONCE_BYTES));
        int offset = start + NONCE_BYTES;
        boolean last = false;
        for (int chunk = 0; !last; chunk++) {
            int length = Math.min(SEALED_CHUNK_BYTES, file.length - offset);
            if (length < Primitives.TAG_BYTES || (length == Primitives.TAG_BYTES && chunk > 0)) {
                throw damaged();
            }
            Optional<byte[]> plain = length == SEALED_CHUNK_BYTES
                    ? Primitives.open(key, chunkNonce(chunk, false), file, offset, length)
                    : Optional.empty();
            if (plain.isEmpty()) {
                last = true;
                plain = Primitives.open(key, chunkNonce(chunk, true), file, offset, length);
            }
            out.writeBytes(plain.orElseThrow(Payload::damaged));
            offset += length;
        }
        if (offset < file.length) {
            throw damaged();
        }
    }

    private static byte[] key(byte[] fileKey, byte[] nonce) {
        return Primitives.hkdf(fileKey, nonce, "payload");
    }

    private static byte[] chunkNonce(int chunk, boolean last) {
        return ByteBuffer.allocate(Primitives.NONCE_BYTES)
                .putInt(Primitives.NONCE_BYTES - 1 - Integer.BYTES, chunk)
                .put(Primitives.NONCE_BYTES - 1, (byte) (last ? 1 : 0))
                .array();
    }

    private static AgeException damaged() {
        return new AgeException(AgeException.Kind.PAYLOAD, "its content was changed or cut short");
    }
}
