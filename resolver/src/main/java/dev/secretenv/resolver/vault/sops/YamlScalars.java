package dev.secretenv.resolver.vault.sops;

import java.math.BigInteger;
import java.time.DateTimeException;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What an unquoted YAML scalar is to SOPS. The MAC covers the meaning and not the spelling, so we must agree. */
final class YamlScalars {
    private static final int LONGEST_NUMBER = 400;
    private static final Pattern INTEGER =
            Pattern.compile("([-+]?)(?:0[xX](\\p{XDigit}+)|0[bB]([01]+)|0[oO]?([0-7]+)|(0|[1-9][0-9]*))");
    private static final Pattern FLOAT = Pattern.compile("[-+]?(\\.[0-9]+|[0-9]+(\\.[0-9]*)?)([eE][-+]?[0-9]+)?");
    private static final Pattern TIME = Pattern.compile("(\\d{4})-(\\d\\d?)-(\\d\\d?)"
            + "(?:([Tt ])(\\d\\d?):(\\d\\d?):(\\d\\d?)(?:\\.(\\d{1,9})\\d*)?(Z|[-+]\\d\\d:\\d\\d)?)?");

    private YamlScalars() {}

    static Leaf resolve(String text) {
        return switch (text) {
            case "", "~", "null", "Null", "NULL" -> Leaf.NULL;
            case "true", "True", "TRUE" -> Leaf.of(true);
            case "false", "False", "FALSE" -> Leaf.of(false);
            case ".inf", ".Inf", ".INF", "+.inf", "+.Inf", "+.INF" -> Leaf.of(Double.POSITIVE_INFINITY);
            case "-.inf", "-.Inf", "-.INF" -> Leaf.of(Double.NEGATIVE_INFINITY);
            case ".nan", ".NaN", ".NAN" -> Leaf.of(Double.NaN);
            default ->
                text.length() <= LONGEST_NUMBER && "0123456789+-.".indexOf(text.charAt(0)) >= 0
                        ? time(text).or(() -> number(text.replace("_", ""))).orElseGet(() -> Leaf.of(text))
                        : Leaf.of(text);
        };
    }

    private static Optional<Leaf> number(String text) {
        Matcher integer = INTEGER.matcher(text);
        if (integer.matches()) {
            int[] radixes = {16, 2, 8, 10};
            for (int i = 0; i < radixes.length; i++) {
                String digits = integer.group(i + 2);
                BigInteger value = digits == null ? null : new BigInteger(integer.group(1) + digits, radixes[i]);
                if (value != null && value.bitLength() < Long.SIZE) {
                    return Optional.of(Leaf.of(value.longValue()));
                }
            }
        }
        if (FLOAT.matcher(text).matches() && Double.isFinite(Double.parseDouble(text))) {
            return Optional.of(Leaf.of(Double.parseDouble(text)));
        }
        return Optional.empty();
    }

    private static Optional<Leaf> time(String text) {
        Matcher parts = TIME.matcher(text);
        // After a T there must be a zone, and after a space there must be none.
        if (!parts.matches() || (parts.group(4) != null && parts.group(4).equals(" ") != (parts.group(9) == null))) {
            return Optional.empty();
        }
        String fraction = parts.group(8) == null ? "" : parts.group(8);
        try {
            var time = OffsetDateTime.of(
                    field(parts, 1),
                    field(parts, 2),
                    field(parts, 3),
                    field(parts, 5),
                    field(parts, 6),
                    field(parts, 7),
                    Integer.parseInt(fraction + "0".repeat(9 - fraction.length())),
                    parts.group(9) == null
                            ? ZoneOffset.UTC
                            : ZoneOffset.of(parts.group(9).toUpperCase(Locale.ROOT)));
            return Optional.of(new Leaf(Leaf.Type.TIME, DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(time), text));
        } catch (DateTimeException e) {
            return Optional.empty();
        }
    }

    private static int field(Matcher parts, int group) {
        return parts.group(group) == null ? 0 : Integer.parseInt(parts.group(group));
    }
}
