#pragma once

#include "cli/usage.hpp"

// Errors for words on the command line that mean nothing there, each with what was probably meant.
namespace texrender {

/// As in "`texrender bake --help`". An empty `command` is the main job.
std::string help_command(const std::string& command);

/// Throws if the first word looks like a command's name and is no file either.
void refuse_misspelt_command(const std::string& word, const CommandTable& commands);

/// `word` is an option or an argument that `command` does not take.
[[noreturn]] void refuse_extra(const std::string& word, const std::string& command, const CommandTable& commands);

}  // namespace texrender
