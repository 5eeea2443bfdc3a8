package dev.secretenv.cli.command;

import dev.secretenv.resolver.SecretValue;
import java.util.Locale;
import java.util.regex.Pattern;

/** Guesses whether a plaintext entry is a secret. It leans toward yes, since the mend is only to move it to the vault. */
public final class SecretLook {
    /** Against the name in upper case, with its words joined by underscores. */
    private static final Pattern SECRET_NAME = Pattern.compile("PASSW(OR)?D|PASSPHRASE|SECRET|TOKEN|CREDENTIAL|APIKEY"
            + "|(?<!BY|COM|ENCOM|SUR)PASS([0-9_]|$)|(^|_)(PWD|PW|PIN|KEYS?|SALT|PEPPER|CREDS|MNEMONIC)([0-9_]|$)"
            + "|(^|_)(SEED|AUTH|DSN|PRIVATE|JWT|BEARER)(_?[0-9]*$|_(B64|BASE64|HEX|JSON|PEM)$)");

    /** A setting about a secret, such as its file or its lifetime. */
    private static final Pattern ABOUT_A_SECRET = Pattern.compile(
            "_(FILE|PATH|DIR|NAME|URL|URI|ENDPOINT|HEADER|TYPE|TTL|TIMEOUT|LIFETIME|EXPIRY|EXPIRES_IN|LENGTH|SIZE|PREFIX|ALGORITHM|ENABLED)$|PUBLIC_KEY$|MAX_TOKENS$");

    private static final Pattern SWITCH = Pattern.compile("(?i)true|false|yes|no|on|off|none|[01]?");

    private static final Pattern SECRET_VALUE = Pattern.compile("PRIVATE KEY|AGE-SECRET-KEY-"
            + "|://[^/@:\\s]*+:[^@\\s]++@|^(?!mailto:)[\\w.-]++:(?!//)[^@\\s]++@(?!sha256:)|\\b(Basic|Bearer) [\\w+/=.-]{8}"
            + "|(?i:(password|passwd|pwd|secret|token|api_?key|accountkey|sig)\"?\\s*+[=:]\\s*+[^\\s;&/])"
            + "|\\b([sr]k_(live|test)_|gh[pousr]_|github_pat_|glpat-|xox[abprs]-|AKIA[0-9A-Z]{16}|eyJ[\\w-]{8,}+\\.)");

    private static final Pattern UUID = Pattern.compile("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");
    private static final Pattern WORD = Pattern.compile("[A-Za-z0-9+_-]{20,}+");
    private static final int FEWEST_SWITCHES = 6;

    private SecretLook() {}

    /** By its form alone, for a file of placeholders. */
    public static boolean ofValue(SecretValue value) {
        return of("", value);
    }

    public static boolean of(String name, SecretValue value) {
        String text = value.revealText().orElse(null);
        if (text == null) {
            return true;
        }
        if (SWITCH.matcher(text).matches()) {
            return false;
        }
        String words = name.replaceFirst("_unencrypted$", "")
                .replaceAll("([a-z])([A-Z])", "$1_$2")
                .replaceAll("[^A-Za-z0-9]", "_")
                .toUpperCase(Locale.ROOT);
        boolean publicId = words.endsWith("PUBLIC_KEY")
                || (words.endsWith("_ID") && UUID.matcher(text).matches());
        return (SECRET_NAME.matcher(words).find()
                        && !ABOUT_A_SECRET.matcher(words).find())
                || SECRET_VALUE.matcher(text).find()
                || (!publicId && WORD.matcher(text).results().anyMatch(word -> looksRandom(word.group())));
    }

    /** Whether it has a part that no person would have made up, as against a placeholder. */
    public static boolean isGenerated(String text) {
        return WORD.matcher(UUID.matcher(text).replaceAll(" ")).results().anyMatch(word -> looksRandom(word.group()));
    }

    /** Names and sentences seldom switch between digits, capitals and small letters; generated text does all the time. */
    private static boolean looksRandom(String word) {
        int switches = 0;
        for (int i = 1; i < word.length(); i++) {
            char before = word.charAt(i - 1);
            char here = word.charAt(i);
            boolean capitalised = Character.isUpperCase(before) && Character.isLowerCase(here);
            if (Character.isLetterOrDigit(before)
                    && Character.isLetterOrDigit(here)
                    && Character.getType(before) != Character.getType(here)
                    && !capitalised) {
                switches++;
            }
        }
        return switches >= FEWEST_SWITCHES && switches * 5 >= word.length();
    }
}
