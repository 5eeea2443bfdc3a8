/** The test cluster: the best that the machine allows, behind one interface. */
@NullMarked
package dev.secretenv.e2e.cluster;

import org.jspecify.annotations.NullMarked;
