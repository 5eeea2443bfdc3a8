package dev.secretenv.resolver;

import java.util.Optional;
import org.bouncycastle.crypto.InvalidCipherTextException;
import org.bouncycastle.crypto.modes.AEADCipher;
import org.bouncycastle.crypto.params.AEADParameters;

/** Runs an authenticated cipher over a whole message. It names no cipher, so a caller loads only its own. */
public final class Aead {
    private Aead() {}

    /** Nothing if the key is wrong or the content was changed; the two look the same. Encrypting always gives a result. */
    public static Optional<byte[]> run(
            AEADCipher cipher, boolean encrypt, AEADParameters parameters, byte[] input, int offset, int length) {
        cipher.init(encrypt, parameters);
        byte[] output = new byte[cipher.getOutputSize(length)];
        try {
            cipher.doFinal(output, cipher.processBytes(input, offset, length, output, 0));
            return Optional.of(output);
        } catch (InvalidCipherTextException e) {
            return Optional.empty();
        }
    }
}
