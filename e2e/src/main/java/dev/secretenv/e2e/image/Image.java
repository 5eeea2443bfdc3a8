package dev.secretenv.e2e.image;

import java.nio.file.Path;

/**
 * An image in an archive that {@code ctr images import} and {@code docker load} accept.
 *
 * @param name with its tag, as a pod's spec gives it
 * @param fingerprint changes whenever the content does
 */
public record Image(String name, Path archive, String fingerprint) {}
