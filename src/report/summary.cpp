#include <algorithm>
#include <cctype>

#include "base/text.hpp"
#include "report/formats.hpp"

namespace texrender {
namespace {

constexpr std::size_t most_rows = 25;
constexpr std::size_t most_characters = 160;
/// GitHub takes 65,536 characters in a comment.
constexpr std::size_t most_bytes = 16'000;

/// One line that stays text in a table. No mention, link or emoji is made of what is in a code element.
std::string as_code(std::string_view text) {
  const std::string line = replace_all(printable(text), "\n", "\\x0a");
  const auto is_in_word = [&](std::size_t i) {
    return i < line.size() && std::isalnum(static_cast<unsigned char>(line[i])) != 0;
  };
  std::string code;
  for (std::size_t i = 0, count = 0; i < line.size(); i += utf8_length(std::string_view(line).substr(i))) {
    if (++count > most_characters) return "<code>" + code + "</code>…";
    const char c = line[i];
    const bool is_markup = std::string_view("\\`*[]<>&|~$@").contains(c) ||
                           (c == '_' && !(is_in_word(i - 1) && is_in_word(i + 1))) ||
                           (c == ':' && line.compare(i, 2, ":/") == 0) || (c == '.' && code.ends_with("www"));
    if (is_markup) {
      code += c == '<' ? "&lt;" : c == '>' ? "&gt;" : fmt::format("&#{};", static_cast<int>(c));
    } else {
      code += line.substr(i, utf8_length(std::string_view(line).substr(i)));
    }
  }
  return "<code>" + code + "</code>";
}

std::string row_of(const Result& result) {
  std::string detail = as_code(split(result.message, '\n').front());
  if (result.verdict && result.verdict->difference && !result.verdict->difference->change.empty()) {
    const Difference& difference = *result.verdict->difference;
    detail = fmt::format("{} at ({}, {}); FLIP {:.3f} there, {:.4f} overall", as_code(difference.change),
                         difference.worst_region.x, difference.worst_region.y, difference.flip_local,
                         difference.flip_mean);
  }
  return fmt::format("| {} | {} | {} |\n", name_of(result.status), as_code(result.name), detail);
}

/// Takes turns among the statuses, so that one error is not lost behind a hundred failures.
std::vector<const Result*> notable_results(const RunResults& run) {
  std::vector<std::pair<int, const Result*>> ranked;
  for (const Status status : {Status::Failed, Status::Missing, Status::Error, Status::Updated}) {
    int rank = 0;
    for (const Result& result : run.results) {
      if (result.status == status) ranked.emplace_back(rank++, &result);
    }
  }
  std::stable_sort(ranked.begin(), ranked.end(), [](const auto& a, const auto& b) { return a.first < b.first; });
  std::vector<const Result*> results;
  results.reserve(ranked.size());
  for (const auto& entry : ranked) results.push_back(entry.second);
  return results;
}

/// As a block of code, which nothing in an indented line can end.
std::string commands_to_accept(const std::vector<std::pair<const Result*, std::string>>& rows) {
  std::string block;
  for (const auto& [result, row] : rows) {
    if (!result->accept_command.empty() && block.size() + result->accept_command.size() < most_bytes / 2)
      block += "    " + replace_all(printable(result->accept_command), "\n", "\n    ") + "\n";
  }
  return block.empty() ? ""
                       : "\nIf a change is right, accept it with its command, or all of them by running again with "
                         "`--update`:\n\n" +
                             block;
}

}  // namespace

std::string to_summary(const RunResults& run) {
  std::string text =
      fmt::format("### {} texrender: {}\n", run.exit_code() == ExitCode::Done ? "✅" : "❌", run.summary());
  if (run.shard) text += fmt::format("\nShard {} of {}.\n", run.shard->index, run.shard->count);

  const std::vector<const Result*> notable = notable_results(run);
  std::vector<std::pair<const Result*, std::string>> rows;
  for (std::size_t bytes = 0; rows.size() < std::min(notable.size(), most_rows) && bytes < most_bytes;) {
    rows.emplace_back(notable[rows.size()], row_of(*notable[rows.size()]));
    bytes += rows.back().second.size();
  }
  std::sort(rows.begin(), rows.end());  // Back into the run's order.
  if (!rows.empty()) text += "\n| Result | Name | What differs |\n|---|---|---|\n";
  for (const auto& row : rows) text += row.second;
  if (rows.size() < notable.size())
    text += fmt::format("\nAnd {} more, which the report lists.\n",
                        with_commas(std::ssize(notable) - std::ssize(rows)));
  text += commands_to_accept(rows);
  if (!run.passed_over.empty())
    text += fmt::format("\nFiles that were {}: {}.\n", run.is_of_pictures ? "not compared" : "passed over",
                        with_commas(std::ssize(run.passed_over)));
  if (!run.unused_goldens.empty())
    text += fmt::format("\nGoldens with no scene: {}.\n", with_commas(std::ssize(run.unused_goldens)));
  return text;
}

}  // namespace texrender
