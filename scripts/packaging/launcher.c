// bin/texrender in the archive. It is static, so it needs nothing of the machine, and starts the real program with
// the archive's own loader. The libraries' folders are arguments of that loader, which no child process inherits.
#define _GNU_SOURCE
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <unistd.h>

static char* joined(const char* first, const char* second) {
  char* text = nullptr;
  if (asprintf(&text, "%s%s", first, second) < 0) exit(3);
  return text;
}

int main(int count, char** given) {
  const char* driver = getenv("TEXRENDER_DRIVER");
  const bool is_system = driver != nullptr && strcmp(driver, "system") == 0;
  if (driver != nullptr && *driver != '\0' && !is_system && strcmp(driver, "bundled") != 0) {
    fputs("texrender: TEXRENDER_DRIVER must be bundled or system\n", stderr);
    return 2;
  }
  // /proc may not be mounted.
  char* folder = realpath((const char*)getauxval(AT_EXECFN), nullptr);  // NOLINT(performance-no-int-to-ptr)
  if (folder == nullptr) folder = realpath("/proc/self/exe", nullptr);
  char** words = calloc(count + 5, sizeof *words);
  if (folder == nullptr || words == nullptr) {
    perror("texrender: cannot find its own folder");
    exit(3);
  }
  *strrchr(folder, '/') = '\0';

  // The machine's driver needs the machine's C library, and so its loader.
  words[0] = is_system ? "/lib64/ld-linux-x86-64.so.2" : joined(folder, "/../lib/base/ld-linux-x86-64.so.2");
  words[1] = "--library-path";
  words[2] = is_system ? "$ORIGIN" : "$ORIGIN:$ORIGIN/base";
  const char* users = getenv("LD_LIBRARY_PATH");  // Open Image Denoise may be there.
  if (users != nullptr && *users != '\0') words[2] = joined(joined(words[2], ":"), users);
  words[3] = joined(folder, "/../lib/texrender");
  for (int i = 1; i < count; ++i) words[3 + i] = given[i];
  execv(words[0], words);
  fprintf(stderr, "texrender: cannot start %s: %s\n%s\n", words[0], strerror(errno),
          is_system ? "Leave out TEXRENDER_DRIVER." : "Keep bin/texrender in its folder, and make a link to it.");
  exit(3);
}
