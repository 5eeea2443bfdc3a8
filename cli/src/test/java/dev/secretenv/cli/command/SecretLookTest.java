package dev.secretenv.cli.command;

import static org.assertj.core.api.Assertions.assertThat;

import dev.secretenv.resolver.SecretValue;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SecretLookTest {
    private static boolean looksSecret(String entry) {
        String[] parts = entry.split("=", 2);
        return SecretLook.of(parts[0], SecretValue.of(parts[1]));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "DB_PASSWORD=hunter2",
                "PGPASSWORD=x",
                "DB_PASS=1234",
                "DB_PASS_PROD=x",
                "DBPASS=x",
                "STRIPE_KEY_LIVE=x",
                "MYSQL=app:pw@tcp(db:3306)/shop",
                "ORA=jdbc:oracle:thin:scott/tiger@db:1521",
                "AUTH_HEADER=Basic YWRtaW46cHc=",
                "db.password_unencrypted=x",
                "stripeKey=x",
                "API_KEY_PROD=x",
                "SECRET_KEY_BASE=x",
                "DATABASE_URL=postgres://app:pw@db/shop",
                "REDIS=redis://:pw@cache",
                "CONNECTION=Server=db;Password=pw",
                "TLS=-----BEGIN EC PRIVATE KEY-----",
                "BILLING=sk_test_abc",
                "HOOK=https://hooks.example.test/T01/Zq8xK2mPv9LwR4tYb7Nc3Hd5",
                "X=9f86d081884c7d659a2feaa0c55ad015"
            })
    void theseAreSecrets(String entry) {
        assertThat(looksSecret(entry)).isTrue();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "LOG_LEVEL=info",
                "PORT=8080",
                "PROXY_BYPASS=localhost",
                "CONTACT=mailto:ops@example.test",
                "DATABASE_URL=postgres://app@db:5432/shop",
                "API_URL=https://api.eu-west-1.example.test:8443/v2/orders",
                "TOKEN_TTL=3600",
                "PASSWORD_FILE=/run/secrets/db",
                "REQUIRE_PASSWORD=true",
                "DB_PASSWORD=",
                "AUTH_URL=https://login.example.test/oauth2/token",
                "CACHE_KEY_PREFIX=shop",
                "BUCKET=shop-production-uploads-eu-central-1",
                "MAIN=com.example.OrderServiceApplication",
                "TENANT_ID=3f2504e0-4f89-41d3-9a0c-0305e82c3301"
            })
    void theseAreSettings(String entry) {
        assertThat(looksSecret(entry)).isFalse();
    }
}
