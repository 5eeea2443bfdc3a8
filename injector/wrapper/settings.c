#include "settings.h"

#include <stdlib.h>
#include <string.h>

static const char *setting(const char *name) {
    const char *value = getenv(name);
    return value ? value : "";
}

struct settings settings_read(void) {
    return (struct settings){
        .values = setting(SETTINGS_PREFIX "VALUES"),
        .keep = setting(SETTINGS_PREFIX "KEEP"),
        .allow = setting(SETTINGS_PREFIX "ALLOW"),
        .log = setting(SETTINGS_PREFIX "LOG"),
    };
}

bool list_holds(const char *list, const char *name, size_t length) {
    while (*list) {
        size_t item = strcspn(list, ",");
        if (item == length && memcmp(list, name, length) == 0) {
            return true;
        }
        list += item + (list[item] == ',');
    }
    return false;
}
