#include "cli/refusals.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/file_reader.hpp"
#include "base/ranges.hpp"
#include "base/text.hpp"

namespace texrender {

std::string help_command(const std::string& command) {
  return command.empty() ? "`texrender --help`" : "`texrender " + command + " --help`";
}

void refuse_misspelt_command(const std::string& word, const CommandTable& commands) {
  if (word.empty() || word == "-" || word.find_first_of("./") != std::string::npos ||
      stamp_of(word).kind != FileStamp::Kind::Missing)
    return;
  const auto nearest = nearest_word(word, vector_of(commands, &CommandUsage::name));
  throw input_error("{}: no such file or command; {}", word,
                    nearest ? "did you mean `texrender " + *nearest + "`?" : "see " + help_command(""));
}

void refuse_extra(const std::string& word, const std::string& command, const CommandTable& commands) {
  if (!word.starts_with('-')) {
    throw input_error(
        "{}: one argument too many; the output goes after -o, and `texrender batch` takes several scenes", word);
  }
  std::vector<std::string> names;
  std::vector<std::string> owners;
  for (const CommandUsage& each : commands) {
    for (const OptionUsage& option : each.options) {
      if (each.name == command) names.append_range(option.names);
      if (std::ranges::contains(option.names, word.substr(0, word.find('='))))
        owners.push_back(each.name.empty() ? "a render" : "`" + each.name + "`");
    }
  }
  if (!owners.empty()) throw input_error("{}: unknown option here; it is for {}", word, join(owners, ", "));
  const auto nearest = nearest_word(word, names);
  throw input_error("{}: unknown option; {}", word,
                    nearest ? "did you mean " + *nearest + "?" : "see " + help_command(command));
}

}  // namespace texrender
