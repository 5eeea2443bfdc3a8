package dev.secretenv.resolver.dotenv;

enum Quote {
    NONE,
    SINGLE,
    DOUBLE,
    BACKTICK;

    static Quote opening(int c) {
        return switch (c) {
            case '\'' -> SINGLE;
            case '"' -> DOUBLE;
            case '`' -> BACKTICK;
            default -> NONE;
        };
    }
}
