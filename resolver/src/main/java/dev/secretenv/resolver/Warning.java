package dev.secretenv.resolver;

/** Something that may not be what its author meant, and that stops nothing. Like a {@link Problem}, it holds no value. */
public record Warning(String cause, String mend) {}
