package dev.secretenv.resolver.layer;

import dev.secretenv.resolver.Problem;
import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.SecretValue;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.SequencedMap;

/** A place that values go to, with the names and values that it can hold. */
public enum Destination {
    /** A Kubernetes Secret. */
    SECRET("a Secret's key", "letters, digits and _ . -, at most 253 of them"),
    /** A process's environment. It takes the names that a Secret does, so that a laptop and a pod agree. */
    ENVIRONMENT("an environment variable", "letters, digits and _ . -, at most 253 of them"),
    /** A variable that a shell's script assigns. */
    SHELL("a shell variable", "letters, digits and _, not starting with a digit");

    private static final int LONGEST_NAME = 253;

    private final String what;
    private final String rule;

    Destination(String what, String rule) {
        this.what = what;
        this.rule = rule;
    }

    /**
     * The values under the names that they take here, where {@code ns::NAME} becomes {@code NS_NAME}.
     *
     * @throws ProblemException naming every entry that does not fit
     */
    public SequencedMap<String, SecretValue> accept(Map<String, SecretValue> values) {
        SequencedMap<String, SecretValue> accepted = LinkedHashMap.newLinkedHashMap(values.size());
        Map<String, String> storedAs = HashMap.newHashMap(values.size());
        var problems = new ArrayList<Problem>();
        values.forEach((stored, value) -> {
            String name = withoutNamespace(stored);
            String other = storedAs.put(name, stored);
            if (!suits(name)) {
                problems.add(new Problem(
                        Reason.INVALID_NAME,
                        "the name \"" + Problem.show(stored) + "\" does not suit " + what,
                        "rename it, using " + rule));
            } else if (other != null) {
                problems.add(new Problem(
                        Reason.INVALID_NAME,
                        Problem.show(other) + " and " + Problem.show(stored) + " would both become " + name,
                        "rename one of them"));
            } else if (this != SECRET && value.holdsNul()) {
                problems.add(new Problem(
                        Reason.INVALID_VALUE,
                        "the value of " + name + " holds a NUL, which " + what + " cannot",
                        "store it as base64"));
            }
            accepted.put(name, value);
        });
        ProblemException.throwIfAny(problems);
        return accepted;
    }

    /** Whether the name, or what {@code ns::NAME} becomes, can be used here. */
    public boolean accepts(String stored) {
        return suits(withoutNamespace(stored));
    }

    /** {@code ns::NAME} as {@code NS_NAME}, and any other name as it is. */
    public static String withoutNamespace(String name) {
        int colons = name.indexOf("::");
        return colons <= 0
                ? name
                : name.substring(0, colons).toUpperCase(Locale.ROOT) + "_" + name.substring(colons + 2);
    }

    private boolean suits(String name) {
        if (name.isEmpty() || name.length() > LONGEST_NAME || name.equals(".") || name.startsWith("..")) {
            return false;
        }
        for (int i = 0; i < name.length(); i++) {
            char c = name.charAt(i);
            boolean letter = (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z') || c == '_';
            boolean digit = c >= '0' && c <= '9';
            if (!(letter || (this == SHELL ? digit && i > 0 : digit || c == '.' || c == '-'))) {
                return false;
            }
        }
        return true;
    }
}
