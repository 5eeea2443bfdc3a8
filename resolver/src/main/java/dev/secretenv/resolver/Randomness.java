package dev.secretenv.resolver;

import java.security.SecureRandom;

/** The one source of keys, salts and nonces. It is a class of its own, so that reading a file does not pay for seeding it. */
public final class Randomness {
    public static final SecureRandom SOURCE = new SecureRandom();

    private Randomness() {}

    public static byte[] bytes(int length) {
        byte[] bytes = new byte[length];
        SOURCE.nextBytes(bytes);
        return bytes;
    }
}
