package dev.secretenv.resolver.age;

import java.util.List;

/** The file key, wrapped for one recipient. */
public record Stanza(String type, List<String> arguments, byte[] body) {
    public Stanza {
        arguments = List.copyOf(arguments);
    }

    void expectArguments(int count) throws AgeException {
        if (arguments.size() != count) {
            throw malformed();
        }
    }

    byte[] decodedArgument(int index, int length) throws AgeException {
        byte[] decoded = Header.decodeBase64(arguments.get(index));
        if (decoded.length != length) {
            throw malformed();
        }
        return decoded;
    }

    /** The body, which must have the length of a sealed file key. */
    byte[] sealedFileKey() throws AgeException {
        if (body.length != Age.FILE_KEY_BYTES + Primitives.TAG_BYTES) {
            throw malformed();
        }
        return body;
    }

    AgeException malformed() {
        return new AgeException(AgeException.Kind.HEADER, "a recipient's entry is malformed");
    }
}
