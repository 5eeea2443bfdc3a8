package dev.secretenv.resolver.vault.dotsecenv;

import static dev.secretenv.resolver.Values.revealed;
import static dev.secretenv.resolver.Values.secret;

import dev.secretenv.resolver.keys.Recipient;
import dev.secretenv.resolver.pgp.GnuPg;
import dev.secretenv.resolver.pgp.GnuPg.Person;
import dev.secretenv.resolver.vault.Access;
import dev.secretenv.resolver.vault.OpenVault;
import dev.secretenv.resolver.vault.Vaults;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;

/** Three people with keys from the real gpg, and short ways to edit a vault as one of them. */
public abstract class WithTeam {
    protected static GnuPg gpg;
    protected static Person alice;
    protected static Person bob;
    protected static Person carol;

    @BeforeAll
    static void makeKeys(@TempDir Path directory) throws IOException {
        gpg = new GnuPg(directory);
        alice = gpg.person("alice");
        bob = gpg.person("bob", "nistp384", "");
        carol = gpg.person("carol");
    }

    @AfterAll
    static void stopAgent() {
        gpg.close();
    }

    protected static Access as(Person person) {
        return person.access(alice, bob, carol);
    }

    protected static byte[] vaultFor(Person owner, Person... others) {
        return new DotsecenvFormat()
                .create("v", Stream.of(others).map(Person::recipient).toList(), as(owner))
                .save();
    }

    protected static OpenVault.PerSecret open(byte[] vault, Access access) {
        return (OpenVault.PerSecret) Vaults.parse("v", vault).open(access);
    }

    protected static byte[] edit(byte[] vault, Person person, Consumer<OpenVault.PerSecret> edit) {
        OpenVault.PerSecret open = open(vault, as(person));
        edit.accept(open);
        return open.save();
    }

    protected static byte[] set(byte[] vault, Person person, String... assignments) {
        return edit(vault, person, open -> {
            for (String assignment : assignments) {
                open.set(secret(assignment.split("=", 2)[0], assignment.split("=", 2)[1]));
            }
        });
    }

    protected static byte[] unset(byte[] vault, Person person, String name) {
        return edit(vault, person, open -> open.unset(name));
    }

    protected static byte[] share(byte[] vault, Person person, Person with, String name) {
        return edit(vault, person, open -> open.share(with.recipient(), "", Set.of(name)));
    }

    protected static byte[] remove(byte[] vault, Person person, Person leaver) {
        return edit(vault, person, open -> open.removeRecipients(Set.of(leaver.recipient())));
    }

    protected static Map<String, String> read(byte[] vault, Person person) {
        return revealed(open(vault, person.access()).values());
    }

    protected static List<Recipient> team(byte[] vault) {
        return Vaults.parse("v", vault).recipients(as(alice));
    }
}
