/** The cluster commands. They drive the user's kubectl, so that every way of logging in works. */
@NullMarked
package dev.secretenv.cli.kube;

import org.jspecify.annotations.NullMarked;
