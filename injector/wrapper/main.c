/*
 * exec -- COMMAND...           Becomes the command, with the pod's values in its environment.
 * exec --probe -- COMMAND...   The same, for probes and lifecycle hooks.
 * exec --install DIRECTORY     Copies itself there.
 */
#include <signal.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "environment.h"
#include "install.h"
#include "launch.h"
#include "report.h"
#include "settings.h"

extern char **environ;

static void leave(int signal_number) {
    _exit(128 + signal_number);
}

/*
 * PID 1 receives only the signals that it handles. execve resets handlers, and a signal that is already ignored stays
 * so, which leaves the program with just what it would have had without us.
 */
static void leave_on_stop_signals(void) {
    static const int signals[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    for (size_t i = 0; i < sizeof signals / sizeof *signals; i++) {
        struct sigaction before;
        if (sigaction(signals[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN) {
            sigaction(signals[i], &(struct sigaction){.sa_handler = leave}, NULL);
        }
    }
}

/*
 * A probe reads the Secret as it is now. If an unfit key that was added later failed it, the kubelet would kill every
 * healthy replica, and none could start again. So a probe leaves such keys out. Nor is its failure the container's last
 * word, so it stays out of the termination log.
 */
static int run(char **command, bool is_probe) {
    struct settings settings = settings_read();
    if (!is_probe) {
        report_also_to(settings.log);
    }
    if (!*settings.values) {
        report("error", SETTINGS_PREFIX "VALUES is not set, so there are no values to load");
        report("hint", "call this in a container chosen by secretenv.dev/inject, and not from a program that it started");
        return EXIT_FAILURE;
    }
    char **environment = environment_build(environ, &settings, is_probe ? SKIP_UNFIT : REFUSE_UNFIT);
    return environment ? launch(command, environment) : EXIT_FAILURE;
}

int main(int count, char **arguments) {
    leave_on_stop_signals();
    if (count > 2 && strcmp(arguments[1], "--") == 0) {
        return run(arguments + 2, false);
    }
    if (count > 3 && strcmp(arguments[1], "--probe") == 0 && strcmp(arguments[2], "--") == 0) {
        return run(arguments + 3, true);
    }
    if (count == 3 && strcmp(arguments[1], "--install") == 0) {
        return install(arguments[2]);
    }
    report("usage", "/secretenv/bin/exec -- COMMAND [ARGUMENT...]");
    return EXIT_USAGE;
}
