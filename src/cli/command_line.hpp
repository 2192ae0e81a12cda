#pragma once

#include "cli/commands.hpp"

namespace texrender {

/// Parses the words after the program's name, and runs the command that they name. With `bind`, they are a request
/// to `serve`: the command must have --json, and `bind` may change or refuse its arguments.
ExitCode run_command_line(std::vector<std::string> words, const std::function<void(Arguments&)>& bind = {});

}  // namespace texrender
