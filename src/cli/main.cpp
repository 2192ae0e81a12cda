#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdio>

#include "base/memory.hpp"
#include "cli/command_line.hpp"
#include "cli/printing.hpp"

int main(int argc, char** argv) {
  using namespace texrender;
  put_heap_on_huge_pages();
  // If a standard stream is closed, the next file to be opened would get its number, and our text.
  for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; ++stream) {
    if (fcntl(stream, F_GETFD) < 0) open("/dev/null", O_RDONLY);
  }
  // A closed pipe or a file size limit is then an error like any other.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);

  ExitCode code = ExitCode::Done;
  try {
    code = run_command_line({argv + std::min(argc, 1), argv + argc});
  } catch (const std::exception& exception) {
    const Error error = as_error(exception);
    print_problem(error.what());
    code = error.code();
  }
  std::fflush(nullptr);
  // Every file is closed by now, and the driver takes longer to shut down than a small picture takes to draw.
  _exit(static_cast<int>(code));
}
