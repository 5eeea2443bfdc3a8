package dev.secretenv.resolver.vault.sops;

import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Randomness;
import dev.secretenv.resolver.SecretValue;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.bouncycastle.crypto.threshold.ShamirSecretSplitter;
import org.bouncycastle.crypto.threshold.ShamirSecretSplitter.Algorithm;
import org.bouncycastle.crypto.threshold.ShamirSplitSecret;
import org.bouncycastle.crypto.threshold.ShamirSplitSecretShare;
import org.bouncycastle.util.Arrays;

/** The data key's Shamir shares, one for each key group: 32 bytes of y and one of x, over AES's field. */
final class Shares {
    private static final int MOST = 255;

    private Shares() {}

    /** How many of the groups must be opened: all of them, unless the metadata or the rule says otherwise. */
    static int threshold(Branch settings, int groups, Function<String, ProblemException> failure) {
        if (groups == 1) {
            return 1;
        }
        String text = settings.text("shamir_threshold");
        int threshold = text.matches("0?") ? groups : text.matches("[0-9]{1,3}") ? Integer.parseInt(text) : 0;
        if (threshold < 2 || threshold > groups || groups > MOST) {
            throw failure.apply("shamir_threshold must be between 2 and the number of key groups, at most 255");
        }
        return threshold;
    }

    static List<SecretValue> split(SecretValue key, int threshold, int count) {
        var splitter = ShamirSecretSplitter.getInstance(Algorithm.AES, key.length(), Randomness.SOURCE);
        var shares = new ArrayList<SecretValue>();
        try {
            // The library numbers its shares from 1.
            for (ShamirSplitSecretShare share :
                    splitter.resplit(key.reveal(), threshold, count).getSecretShares()) {
                shares.add(SecretValue.of(Arrays.append(share.getEncoded(), (byte) (shares.size() + 1))));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return shares;
    }

    /** Nothing if a share is malformed or comes twice. Wrong shares give a wrong key, which the MAC then shows. */
    static Optional<SecretValue> combine(List<SecretValue> shares) {
        var points = new ShamirSplitSecretShare[shares.size()];
        boolean[] seen = new boolean[MOST + 1];
        for (int i = 0; i < points.length; i++) {
            byte[] share = shares.get(i).reveal();
            int x = share.length == ValueCipher.KEY_BYTES + 1 ? share[ValueCipher.KEY_BYTES] & 0xFF : 0;
            if (x == 0 || seen[x]) {
                return Optional.empty();
            }
            seen[x] = true;
            points[i] = new ShamirSplitSecretShare(Arrays.copyOf(share, ValueCipher.KEY_BYTES), x);
        }
        try {
            return Optional.of(SecretValue.of(
                    ShamirSplitSecret.getInstance(Algorithm.AES, points).getSecret()));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
