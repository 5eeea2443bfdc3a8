package dev.secretenv.resolver.keys;

/** A vault's key, encrypted for one recipient as an armored age file or PGP message. */
public record Envelope(Recipient recipient, String armored) {}
