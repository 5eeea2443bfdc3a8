package dev.secretenv.resolver.keys;

import dev.secretenv.resolver.ProblemException;
import dev.secretenv.resolver.Reason;
import dev.secretenv.resolver.age.AgeIdentity;
import dev.secretenv.resolver.file.Program;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** A command that prints keys, such as a password manager's. As in SOPS, it is split into words and no shell runs. */
final class KeyCommand implements KeySource {
    private final String variable;
    private final String command;
    private final Map<String, String> environment;
    private final Passphrases passphrases;
    private final Map<String, Once<KeySource>> answers = new ConcurrentHashMap<>();

    KeyCommand(String variable, String command, Map<String, String> environment, Passphrases passphrases) {
        this.variable = variable;
        this.command = command;
        this.environment = environment;
        this.passphrases = passphrases;
    }

    @Override
    public List<AgeIdentity> ageIdentities(String wanted) {
        return answers.computeIfAbsent(wanted, _ -> new Once<>(() -> run(wanted)))
                .get()
                .ageIdentities(wanted);
    }

    private KeySource run(String wanted) {
        var withRecipient = new HashMap<>(environment);
        withRecipient.put("SOPS_AGE_RECIPIENT", wanted);
        List<String> words = words();
        Program.Result result = Program.find(words.getFirst(), withRecipient)
                .orElseThrow(() -> failure("names no program on the PATH"))
                .run(words.subList(1, words.size()), new byte[0]);
        if (result.exitCode() != 0) {
            throw failure("ended with status " + result.exitCode());
        }
        return KeyFile.parse("the output of " + variable, result.output(), passphrases);
    }

    private List<String> words() {
        var words = new ArrayList<String>();
        var word = new StringBuilder();
        boolean inWord = false;
        char quote = 0;
        for (int i = 0; i < command.length(); i++) {
            char c = command.charAt(i);
            if (quote == 0 && Character.isWhitespace(c)) {
                if (inWord) {
                    words.add(word.toString());
                }
                word.setLength(0);
                inWord = false;
                continue;
            }
            inWord = true;
            if (c == '\\' && quote != '\'' && i + 1 < command.length()) {
                word.append(command.charAt(++i));
            } else if (c == quote || (quote == 0 && (c == '\'' || c == '"'))) {
                quote = c == quote ? 0 : c;
            } else {
                word.append(c);
            }
        }
        if (inWord) {
            words.add(word.toString());
        }
        if (quote != 0 || words.isEmpty()) {
            throw failure("is blank, or has a quote that is never closed");
        }
        return words;
    }

    private ProblemException failure(String why) {
        return new ProblemException(
                Reason.UNAVAILABLE, variable + " " + why, "run the command yourself to see what it says");
    }
}
