#pragma once

#include <fmt/format.h>

#include <exception>
#include <stdexcept>
#include <string>
#include <utility>

namespace texrender {

/// Ordered by severity: of several outcomes, the highest is reported.
enum class ExitCode { Done = 0, Differs = 1, BadInput = 2, MachineFailed = 3 };

/// A failure that the user is told about. Inner code says what failed; callers add where, with `within`.
class Error : public std::runtime_error {
public:
  Error(ExitCode code, const std::string& message) : std::runtime_error(message), code_(code) {}

  ExitCode code() const { return code_; }

private:
  ExitCode code_;
};

template <class... Args>
Error input_error(fmt::format_string<Args...> message, Args&&... args) {
  return {ExitCode::BadInput, fmt::format(message, std::forward<Args>(args)...)};
}

template <class... Args>
Error machine_error(fmt::format_string<Args...> message, Args&&... args) {
  return {ExitCode::MachineFailed, fmt::format(message, std::forward<Args>(args)...)};
}

/// Runs `work`, and puts `place` in front of the message of any Error that it throws.
template <class Work>
decltype(auto) within(const std::string& place, Work&& work) {
  try {
    return std::forward<Work>(work)();
  } catch (const Error& error) {
    if (place.empty()) throw;
    throw Error(error.code(), place + ": " + error.what());
  }
}

/// What to tell the user about any exception, running out of memory included.
Error as_error(const std::exception& exception);

}  // namespace texrender
