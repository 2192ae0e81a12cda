#pragma once

#include <deque>
#include <string>
#include <vector>

// The manual page and the shells' completions, all written from the options that the program really has.
namespace texrender {

struct OptionUsage {
  std::vector<std::string> names;  ///< With their dashes; none for a positional argument.
  std::string value;               ///< What its value is called; empty for a flag.
  std::string help;
  std::vector<std::string> choices;
};

struct CommandUsage {
  std::string name;  ///< Empty for the main job, which comes first.
  std::string help;
  std::string examples;
  std::vector<OptionUsage> options;
};

/// A deque, so that references to a command stay valid as others are added.
using CommandTable = std::deque<CommandUsage>;

std::string manual_page(const CommandTable& commands);
std::string bash_completion(const CommandTable& commands);
std::string zsh_completion(const CommandTable& commands);

}  // namespace texrender
