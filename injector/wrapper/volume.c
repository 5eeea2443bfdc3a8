/*
 * The kubelet writes each version of a Secret to a new directory, points the link `..data` at it, and then deletes the
 * old directory file by file. A reader of the old one may therefore miss keys without seeing any error. What was read
 * is whole only if the link still names the same directory afterwards.
 */
#include "volume.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "report.h"

enum { ATTEMPTS = 100 };

/* These functions return 0 or an errno. */

static int read_key(int directory, const char *key, const char *secretenv, struct variables *variables) {
    int file = openat(directory, key, O_RDONLY | O_CLOEXEC);
    if (file < 0) {
        return errno;
    }
    size_t name_length = strlen(key), length = name_length + 1, capacity = length + 256;
    char *text = resize(NULL, capacity);
    memcpy(text, key, name_length);
    text[name_length] = '=';

    ssize_t got;
    while ((got = read(file, text + length, capacity - length)) > 0) {
        length += (size_t)got;
        if (length == capacity) {
            capacity *= 2;
            text = resize(text, capacity);
        }
    }
    int error = got < 0 ? errno : 0;
    close(file);
    if (error) {
        free(text);
        return error;
    }
    text[length] = '\0';
    variables_add(variables,
                  (struct variable){.text = text, .length = length, .name_length = name_length, .secretenv = secretenv});
    return 0;
}

static int read_version(int volume, const char *version, const char *secretenv, struct variables *variables) {
    int directory = openat(volume, version, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (directory < 0) {
        return errno;
    }
    DIR *listing = fdopendir(directory);
    if (!listing) {
        int error = errno;
        close(directory);
        return error;
    }
    int error = 0;
    while (!error) {
        errno = 0;
        const struct dirent *entry = readdir(listing);
        if (!entry) {
            error = errno;
            break;
        }
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0) {
            error = read_key(directory, entry->d_name, secretenv, variables);
        }
    }
    closedir(listing);
    return error;
}

static int current_version(int volume, char version[static NAME_MAX + 1]) {
    ssize_t length = readlinkat(volume, "..data", version, NAME_MAX);
    if (length < 0) {
        return errno;
    }
    version[length] = '\0';
    return 0;
}

static int read_whole(int volume, const char *secretenv, struct variables *variables) {
    size_t start = variables->count;
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        char before[NAME_MAX + 1], after[NAME_MAX + 1];
        int error = current_version(volume, before);
        if (error) {
            return error;
        }
        error = read_version(volume, before, secretenv, variables);
        if (current_version(volume, after) == 0 && strcmp(before, after) == 0) {
            return error;
        }
        while (variables->count > start) {
            free(variables->items[--variables->count].text);
        }
    }
    return EAGAIN;
}

bool volume_read(const char *path, struct variables *variables) {
    const char *slash = strrchr(path, '/');
    const char *secretenv = slash ? slash + 1 : path;

    int volume = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    int error = volume < 0 ? errno : read_whole(volume, secretenv, variables);
    if (volume >= 0) {
        close(volume);
    }
    if (error) {
        report("error", "SecretEnv %s: cannot read its values from %s: %s", secretenv, path, strerror(error));
        report("hint", "check that the Secret %s is mounted there, whole and readable, then recreate the pod", secretenv);
    }
    return !error;
}
