#include "base/process.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstring>

#include "base/error.hpp"
#include "base/stopwatch.hpp"

namespace texrender {
namespace {

/// The environment as the user gave it, without what is set later for our own driver.
const std::vector<char*> first_environment = [] {
  std::vector<char*> entries;
  for (char** entry = environ; *entry != nullptr; ++entry) entries.push_back(*entry);
  entries.push_back(nullptr);
  return entries;
}();

}  // namespace

Process::Process(std::vector<std::string> arguments, const std::vector<int>& descriptors, std::string_view need,
                 std::string_view remedy) {
  std::vector<char*> words(arguments.size() + 1);
  std::ranges::transform(arguments, words.begin(), [](std::string& word) { return word.data(); });
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  // Copies with high numbers, so that none is overwritten before its turn.
  std::vector<Descriptor> copies;
  for (const int given : descriptors) {
    copies.emplace_back(fcntl(given < 0 ? log_.descriptor() : given, F_DUPFD_CLOEXEC, descriptors.size()));
    posix_spawn_file_actions_adddup2(&actions, copies.back().get(), static_cast<int>(copies.size()) - 1);
  }
  const int error = posix_spawnp(&id_, words[0], &actions, nullptr, words.data(), first_environment.data());
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw machine_error("{} on the PATH ({}); {}", need, std::strerror(error), remedy);
}

Process::~Process() {
  wait(0);
}

std::optional<bool> Process::wait(std::optional<double> seconds) {
  const double start = seconds_now();
  int status = -1;
  bool is_late = false;
  while (id_ > 0) {
    const pid_t ended = waitpid(id_, &status, seconds && !is_late ? WNOHANG : 0);
    if (ended > 0 || (ended < 0 && errno != EINTR)) id_ = 0;
    if (ended != 0) continue;
    is_late = seconds_now() - start >= seconds.value_or(0);
    is_late ? kill(id_, SIGKILL) : usleep(2000);
  }
  return is_late ? std::nullopt : std::optional(status == 0);
}

std::string Process::last_words() const {
  const std::uint64_t shown = std::min<std::uint64_t>(log_.size(), 600);
  std::string said(as_text(log_.read(log_.size() - shown, shown)));
  said.erase(said.find_last_not_of('\n') + 1);
  return said;
}

}  // namespace texrender
