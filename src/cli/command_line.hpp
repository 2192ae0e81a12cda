#pragma once

#include "base/error.hpp"

namespace texrender {

/// Parses the arguments and runs the command that they name.
ExitCode run_command_line(int argc, char** argv);

}  // namespace texrender
