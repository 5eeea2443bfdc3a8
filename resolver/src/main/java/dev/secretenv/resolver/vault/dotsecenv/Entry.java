package dev.secretenv.resolver.vault.dotsecenv;

import dev.secretenv.resolver.pgp.KeyStrength;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** One signed line of a vault. Nothing in it has proved authentic until a {@link Verifier} says so. */
sealed interface Entry {
    Stamp stamp();

    /** The text that the stamp's hash is of. */
    String hashed();

    /** With its fields in dotsecenv's order. */
    Json json();

    /** An order that agrees with equality. Sets and maps of entries use it, since a file can make hash codes collide. */
    @SuppressWarnings("ReferenceEquality") // Only a shortcut past a long key or message.
    static int compare(Entry a, Entry b) {
        if (a == b) {
            return 0;
        }
        // The hash nearly always decides.
        int order = a.stamp().hash().compareTo(b.stamp().hash());
        order = order != 0 ? order : Arrays.compare(fields(a), fields(b));
        return order == 0 && a instanceof Value first && b instanceof Value second
                ? Arrays.compare(
                        first.readers().toArray(String[]::new), second.readers().toArray(String[]::new))
                : order;
    }

    /** All but the hash, and a value's readers. */
    private static String[] fields(Entry entry) {
        Stamp stamp = entry.stamp();
        Stream<String> own = switch (entry) {
            case Identity identity ->
                Stream.of(
                        "identity",
                        identity.label(),
                        identity.strength().algorithm(),
                        identity.strength().curve(),
                        Integer.toString(identity.strength().bits()),
                        identity.createdAt(),
                        identity.expiresAt(),
                        identity.uid(),
                        identity.publicKey());
            case Secret secret -> Stream.of("secret", secret.name());
            case Value value -> Stream.of("value", value.name(), Boolean.toString(value.deleted()), value.message());
        };
        return Stream.concat(Stream.of(stamp.addedAt(), stamp.signedBy(), stamp.signature()), own)
                .toArray(String[]::new);
    }

    static Entry read(Json line) throws IOException {
        Json data = line.object("data");
        Stamp stamp = Stamp.read(data);
        return switch (line.text("type")) {
            case "identity" ->
                new Identity(
                        stamp,
                        data.text("fingerprint"),
                        new KeyStrength(data.text("algorithm"), data.text("curve"), data.number("algorithm_bits")),
                        data.text("created_at"),
                        data.text("expires_at"),
                        data.text("public_key"),
                        data.text("uid"));
            case "secret" -> new Secret(stamp, data.text("key"));
            case "value" -> {
                var readers = new ArrayList<String>();
                for (Object reader : data.list("available_to")) {
                    // Every value repeats the same few, and a large vault must fit a small heap.
                    readers.add(Json.as(String.class, reader).intern());
                }
                yield new Value(stamp, line.text("secret"), readers, data.text("value"), data.flag("deleted"));
            }
            default -> throw new IOException("the entry is of no known type");
        };
    }

    /**
     * A public key.
     *
     * @param label what other entries call it: the fingerprint, unless someone gave dotsecenv an address in its place
     */
    record Identity(
            Stamp stamp,
            String label,
            KeyStrength strength,
            String createdAt,
            String expiresAt,
            String publicKey,
            String uid)
            implements Entry {
        @Override
        public String hashed() {
            return String.join(
                    ":",
                    "identity",
                    stamp.addedAt(),
                    strength.algorithm(),
                    Integer.toString(strength.bits()),
                    strength.curve(),
                    createdAt,
                    expiresAt,
                    label,
                    publicKey,
                    stamp.signedBy(),
                    uid);
        }

        @Override
        public Json json() {
            Json data = new Json()
                    .with("added_at", stamp.addedAt())
                    .with("algorithm", strength.algorithm())
                    .with("algorithm_bits", strength.bits())
                    .withIf(!strength.curve().isEmpty(), "curve", strength.curve())
                    .with("created_at", createdAt)
                    .withIf(!expiresAt.isEmpty(), "expires_at", expiresAt)
                    .with("fingerprint", label)
                    .with("hash", stamp.hash())
                    .with("public_key", publicKey)
                    .with("signed_by", stamp.signedBy())
                    .with("signature", stamp.signature())
                    .with("uid", uid);
            return new Json().with("type", "identity").with("data", data);
        }
    }

    /** Declares a name. */
    record Secret(Stamp stamp, String name) implements Entry {
        @Override
        public String hashed() {
            return String.join(":", "secret", stamp.addedAt(), name, stamp.signedBy());
        }

        @Override
        public Json json() {
            Json data = new Json()
                    .with("added_at", stamp.addedAt())
                    .with("hash", stamp.hash())
                    .with("key", name)
                    .with("signature", stamp.signature())
                    .with("signed_by", stamp.signedBy());
            return new Json().with("type", "secret").with("data", data);
        }
    }

    /**
     * A name's value from this time on, or its deletion.
     *
     * @param readers labels of identities
     * @param message base64 of an armored message
     */
    record Value(Stamp stamp, String name, List<String> readers, String message, boolean deleted) implements Entry {
        public Value {
            readers = List.copyOf(readers);
        }

        @Override
        public String hashed() {
            return hashedAs(name) + ":" + deleted;
        }

        /** Also as dotsecenv's share and revoke hash it, with the name as typed, and as it did before it had deletions. */
        Stream<String> everyWayHashed() {
            return Stream.of(name, name.toLowerCase(Locale.ROOT), name.toUpperCase(Locale.ROOT))
                    .map(this::hashedAs)
                    .flatMap(text -> deleted ? Stream.of(text + ":true") : Stream.of(text + ":false", text));
        }

        private String hashedAs(String spelling) {
            return String.join(
                    ":", "value", stamp.addedAt(), spelling, String.join(",", readers), stamp.signedBy(), message);
        }

        @Override
        public Json json() {
            Json data = new Json()
                    .with("added_at", stamp.addedAt())
                    .with("available_to", readers)
                    .withIf(deleted, "deleted", true)
                    .with("hash", stamp.hash())
                    .with("signature", stamp.signature())
                    .with("signed_by", stamp.signedBy())
                    .with("value", message);
            return new Json().with("type", "value").with("secret", name).with("data", data);
        }
    }
}
