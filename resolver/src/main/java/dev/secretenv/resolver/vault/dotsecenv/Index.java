package dev.secretenv.resolver.vault.dotsecenv;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;

/** A vault's second line, which gives the line of each entry. */
record Index(Map<String, Integer> identities, Map<String, Lines> secrets) {
    /** Where a name is declared, and where its values are, oldest first. */
    record Lines(int secret, List<Integer> values) {}

    static Index read(Json header, int version) throws IOException {
        var identities = new HashMap<String, Integer>();
        if (version == 1) {
            for (Object item : header.list("identities")) {
                List<?> pair = Json.as(List.class, item);
                if (pair.size() != 2) {
                    throw new IOException("an identity is not a pair");
                }
                identities.put(Json.as(String.class, pair.get(0)), Json.as(Integer.class, pair.get(1)));
            }
        } else {
            Json stated = header.object("identities");
            for (String label : stated.names()) {
                identities.put(label, stated.number(label));
            }
        }
        var secrets = new HashMap<String, Lines>();
        Json stated = header.object("secrets");
        for (String name : stated.names()) {
            var values = new ArrayList<Integer>();
            for (Object number : stated.object(name).list("values")) {
                values.add(Json.as(Integer.class, number));
            }
            secrets.put(name, new Lines(stated.object(name).number("secret"), values));
        }
        return new Index(identities, secrets);
    }

    static Index of(Log log, Map<Entry, Integer> numbers) {
        Function<Entry, Integer> lineOf = entry -> Objects.requireNonNull(numbers.get(entry));
        var identities = new HashMap<String, Integer>();
        log.identities().forEach((label, identity) -> identities.put(label, lineOf.apply(identity)));
        var secrets = new HashMap<String, Lines>();
        log.secrets()
                .forEach((name, secret) -> secrets.put(
                        name,
                        new Lines(
                                lineOf.apply(secret),
                                log.history(name).stream().map(lineOf).toList())));
        return new Index(identities, secrets);
    }

    Json json(int version) {
        var byLabel = new Json();
        new TreeMap<>(identities).forEach(byLabel::with);
        List<List<Object>> byLine = identities.entrySet().stream()
                .sorted(Map.Entry.comparingByValue())
                .map(each -> List.<Object>of(each.getKey(), each.getValue()))
                .toList();
        var byName = new Json();
        new TreeMap<>(secrets)
                .forEach((name, lines) -> byName.with(
                        name, new Json().with("secret", lines.secret()).with("values", lines.values())));
        return new Json()
                .with("version", version)
                .with("identities", version == 1 ? byLine : byLabel)
                .with("secrets", byName);
    }
}
