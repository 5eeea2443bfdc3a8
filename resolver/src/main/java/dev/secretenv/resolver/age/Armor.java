package dev.secretenv.resolver.age;

import java.util.Base64;

/** An age file as text. Only line ends, and white space around the whole, may vary. */
public final class Armor {
    public static final String BEGIN = "-----BEGIN AGE ENCRYPTED FILE-----";
    private static final String END = "-----END AGE ENCRYPTED FILE-----";

    private Armor() {}

    public static String encode(byte[] file) {
        String body = Base64.getMimeEncoder(Header.COLUMNS, new byte[] {'\n'}).encodeToString(file);
        return BEGIN + "\n" + (body.isEmpty() ? "" : body + "\n") + END + "\n";
    }

    public static byte[] decode(String armored) throws AgeException {
        String text = armored.replace("\r\n", "\n").strip() + "\n";
        if (text.startsWith(BEGIN + "\n") && text.endsWith("\n" + END + "\n")) {
            try {
                String body = text.substring(BEGIN.length(), text.length() - END.length() - 1);
                byte[] file = Base64.getDecoder().decode(body.replace("\n", ""));
                if (encode(file).equals(text)) {
                    return file;
                }
            } catch (IllegalArgumentException e) {
                throw malformed();
            }
        }
        throw malformed();
    }

    private static AgeException malformed() {
        return new AgeException(AgeException.Kind.ARMOR, "its armor is malformed");
    }
}
