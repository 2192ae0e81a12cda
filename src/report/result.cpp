#include "report/result.hpp"

#include <algorithm>
#include <array>
#include <tuple>

#include "base/text.hpp"

namespace texrender {
namespace {

constexpr std::array<std::string_view, 7> status_names{"failed", "missing",  "error",  "updated",
                                                       "passed", "rendered", "skipped"};

}  // namespace

std::string_view name_of(Status status) {
  return status_names.at(static_cast<std::size_t>(status));
}

std::optional<Status> status_named(std::string_view name) {
  const auto* found = std::find(status_names.begin(), status_names.end(), name);
  if (found == status_names.end()) return std::nullopt;
  return static_cast<Status>(found - status_names.begin());
}

void Result::fail(const Error& error) {
  status = Status::Error;
  code = error.code();
  message = error.what();
}

void RunResults::sort() {
  std::sort(results.begin(), results.end(), [](const Result& a, const Result& b) {
    return std::tie(a.status, a.name) < std::tie(b.status, b.name);
  });
}

int RunResults::count(Status status) const {
  return static_cast<int>(
      std::count_if(results.begin(), results.end(), [&](const Result& result) { return result.status == status; }));
}

ExitCode RunResults::exit_code() const {
  ExitCode code = ExitCode::Done;
  for (const Result& result : results) code = std::max(code, result.code);
  return code;
}

std::string RunResults::summary() const {
  std::string text = fmt::format("{} {}{}", with_commas(std::ssize(results)), is_of_pictures ? "picture" : "scene",
                                 results.size() == 1 ? "" : "s");
  const char* separator = ": ";
  for (std::size_t i = 0; i < status_names.size(); ++i) {
    const auto status = static_cast<Status>(i);
    const int number = count(status);
    if (number == 0) continue;
    text += fmt::format("{}{} {}{}", separator, with_commas(number), name_of(status),
                        status == Status::Error && number > 1 ? "s" : "");
    separator = ", ";
  }
  return text;
}

std::string explanation(const Result& result) {
  std::vector<std::string> lines{result.message};
  if (result.verdict && result.verdict->difference) lines.push_back(describe(*result.verdict->difference));
  if (!result.accept_command.empty()) {
    lines.push_back((result.status == Status::Missing ? "to create it: " : "to accept it: ") +
                    result.accept_command);
  }
  return join(lines, "\n");
}

}  // namespace texrender
