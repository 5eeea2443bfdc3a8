/** The webhook's own CA and serving certificate, shared by all replicas through one Secret. */
@NullMarked
package dev.secretenv.injector.certificate;

import org.jspecify.annotations.NullMarked;
